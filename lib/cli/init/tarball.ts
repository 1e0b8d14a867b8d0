/** @module A package's files as the archive that npm installs. `npm pack` would run `prepare`, which needs a checkout. */
import { gzipSync } from 'node:zlib';
import type { FileSet } from './write';

const BLOCK = 512;

/** The same files always give the same bytes. */
export function tarball(files: FileSet): Buffer {
  const blocks = [...files.keys()].sort().flatMap((name) => {
    const content = Buffer.from(files.get(name)!);
    return [header(`package/${name}`, content.length), content, Buffer.alloc(-content.length & (BLOCK - 1))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]));
}

/** In the ustar format, which keeps a path's folder apart from its last part. */
function header(path: string, size: number): Buffer {
  const block = Buffer.alloc(BLOCK);
  const octal = (value: number, offset: number, width: number): number =>
    block.write(value.toString(8).padStart(width - 1, '0'), offset);
  const slash = path.lastIndexOf('/');
  block.write(path.slice(slash + 1), 0, 100);
  octal(path.startsWith('package/bin/') ? 0o755 : 0o644, 100, 8);
  octal(size, 124, 12);
  // The time that npm gives every file: some zip tools refuse dates before 1980.
  octal(Date.UTC(1985, 9, 26, 8, 15) / 1000, 136, 12);
  block.write('0', 156);
  block.write('ustar\u000000', 257);
  block.write(path.slice(0, slash), 345, 155);
  block.fill(' ', 148, 156);
  const checksum = block.reduce((sum, byte) => sum + byte, 0);
  block.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
  return block;
}
