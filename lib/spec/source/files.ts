/** @module The files of a spec, each read once. Their content decides the format, not their extension. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fail, shortPath, SpecError, type Diagnostics, type Location } from '../diagnostics';
import { Budget, LIMITS, refuse } from '../limits';
import { loadModule } from '../module';
import { didYouMean } from '../suggest';
import { decode } from './encoding';
import { parseJson } from './json';
import { Source, type Node } from './node';
import { fromObject } from './object';
import { parseYaml } from './yaml';

export class Files {
  private readonly parsed = new Map<string, Node | SpecError>();
  private readonly budget = new Budget('aliases');
  private moduleFiles: readonly string[] = [];
  private bytes = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  get paths(): string[] {
    return [...new Set([...this.moduleFiles, ...this.parsed.keys()])];
  }

  adopt(document: object): Node {
    return fromObject(document, new Source(new Budget('shared objects')));
  }

  /**
   * Throws a `SpecError` for a file that cannot be read or parsed.
   * @param file An absolute path.
   * @param from The `$ref` that names it.
   */
  load(file: string, from?: Node): Node {
    let result = this.parsed.get(file);
    if (result === undefined) {
      const bytes = this.read(file, from?.at);
      try {
        result = this.parse(new Source(this.budget, file, decode(bytes, file)));
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        result = error;
      }
      this.parsed.set(file, result);
    }
    if (result instanceof SpecError) throw result;
    return result;
  }

  /** Runs a module, and reads the document that it exports. */
  loadModule(file: string): Node {
    this.read(file);
    const { document, files } = loadModule(file);
    this.moduleFiles = files;
    return fromObject(document, new Source(new Budget('shared objects'), file, '', true));
  }

  /** Reads text as though it were the content of a file. */
  loadText(file: string, text: string): Node {
    return this.parse(new Source(this.budget, file, decode(Buffer.from(text), file)));
  }

  private read(file: string, at?: Location): Buffer {
    try {
      const stats = statSync(file);
      if (!stats.isFile()) fail('unreadableFile', `${shortPath(file)} is not a file. Name a YAML or JSON file.`, at);
      if ((this.bytes += stats.size) > LIMITS.bytes) {
        refuse(`With ${shortPath(file)}, the spec is over ${LIMITS.bytes / 2 ** 20} MiB, which is the limit.`, at);
      }
      return readFileSync(file);
    } catch (error) {
      if (error instanceof SpecError) throw error;
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT') fail('unreadableFile', `Cannot read ${shortPath(file)} (${code}).`, at);
      const advice = didYouMean(basename(file), neighbours(file)) || ' Check the path.';
      fail('missingFile', `The file ${shortPath(file)} does not exist.${advice}`, at);
    }
  }

  private parse(source: Source): Node {
    // YAML would accept most broken JSON, and read a `//` comment as part of the next key.
    const isJson = /^\s*(\/[/*]|[[{][\s[{]*("|\/[/*]))/.test(source.text.slice(0, 1000));
    const root = isJson ? parseJson(source) : parseYaml(source);
    for (const earlier of source.overwritten) this.reportRepeat(earlier);
    return root;
  }

  private reportRepeat(earlier: Node): void {
    const later = earlier.parent?.child(earlier.key) ?? earlier;
    const message = `The key "${later.key}" is already on line ${earlier.at.line}. Keep one of the two.`;
    const isProse = later.text !== undefined && /^(description|summary|title)$/.test(later.key);
    const isExample = later.path.some((key) => /^(x-)?examples?$/.test(key));
    const harmless = isProse || isExample || isDeepStrictEqual(earlier.data, later.data);
    this.diagnostics[harmless ? 'warn' : 'error']('duplicateKey', message, later.at);
  }
}

function neighbours(file: string): string[] {
  try {
    return readdirSync(dirname(file));
  } catch {
    return [];
  }
}
