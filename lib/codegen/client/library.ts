/**
 * @module Copies from `parts/` the declarations that a generated file needs. They are kept as real source, so that the
 * compiler and the linter check them.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../types/layout';

/** The package ships its source, which this finds from the compiled folder too. */
const PARTS = join(__dirname, '../../../lib/codegen/client/parts');

interface Part {
  readonly text: string;
  readonly uses: ReadonlySet<string>;
}

let library: ReadonlyMap<string, Part> | undefined;

export interface PartOptions {
  /** The declarations to export, which are included in any case. */
  readonly exported?: readonly string[];
  /** Text to use in place of a declaration, by name. */
  readonly replaced?: ReadonlyMap<string, string>;
}

/** The declarations that `source` uses, directly or not. Exports come first. */
export function partsFor(source: string, { exported = [], replaced }: PartOptions = {}): string[] {
  const parts = new Map((library ??= readParts()));
  for (const [name, text] of replaced ?? []) parts.set(name, { text, uses: namesIn(text) });

  const needed = new Set([...exported, ...namesIn(source)]);
  for (const name of needed) for (const used of parts.get(name)?.uses ?? []) needed.add(used);
  return [...new Set([...exported, ...parts.keys()])]
    .filter((name) => needed.has(name))
    .map((name) => parts.get(name)!.text.replace(/^export /m, exported.includes(name) ? '$&' : ''));
}

/** Every declaration in `parts/` is exported, and no local variable there shares a name with one. */
function readParts(): Map<string, Part> {
  const texts = readdirSync(PARTS)
    .sort()
    .flatMap((file) =>
      readFileSync(join(PARTS, file), 'utf8')
        .replaceAll('\r\n', '\n')
        .split(/\n\n(?=\S)/),
    );
  return new Map(
    texts.flatMap((text): [string, Part][] => {
      const name = /^export (?:async )?\w+ (\w+)/m.exec(text)?.[1];
      return name === undefined ? [] : [[name, { text: text.trim(), uses: namesIn(text) }]];
    }),
  );
}
