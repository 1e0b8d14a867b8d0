/** @module Errors and warnings about a spec, collected so that one run reports them all. */
import { isAbsolute, relative } from 'node:path';

/** A place in a spec. A document given as an object has no file or line, only the pointer. A module has no line. */
export interface Location {
  readonly file?: string;
  /** Counted from 1, as is `column`. */
  readonly line?: number;
  readonly column?: number;
  /** JSON pointer within the file, such as `/paths/~1books/get`. For what an overlay adds, within the spec. */
  readonly pointer: string;
}

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** A stable camelCase name for the kind of finding. Users acknowledge warnings by it. */
  readonly code: string;
  /** What is wrong, then what to do about it. */
  readonly message: string;
  readonly at?: Location;
}

/** `file:line:column: message`, the form that editors and terminals turn into a link. */
export function formatDiagnostic({ at, message }: Diagnostic): string {
  if (at === undefined) return message;
  if (at.file === undefined) return `#${at.pointer}: ${message}`;
  if (at.line === undefined && at.pointer !== '') return `${shortPath(at.file)}#${at.pointer}: ${message}`;
  return `${[shortPath(at.file), at.line, at.column].filter((part) => part !== undefined).join(':')}: ${message}`;
}

/** Relative if the file is below the working directory. */
export function shortPath(file: string): string {
  const near = relative(process.cwd(), file);
  return near === '' || near.startsWith('..') || isAbsolute(near) ? file : near;
}

/** Thrown when a spec cannot become a stack. Its message lists every fault found. */
export class SpecError extends Error {
  override readonly name = 'SpecError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    // The fault is in the spec, so our call stack would only bury the message.
    this.stack = `${this.name}: ${this.message}`;
  }
}

/** For a fault after which nothing more of the file can be read. */
export function fail(code: string, message: string, at?: Location): never {
  throw new SpecError([{ severity: 'error', code, message, at }]);
}

export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  private errors = 0;

  /** @param mostErrors With one more, adding throws a `SpecError` that shows the first of them. */
  constructor(private readonly mostErrors = Infinity) {}

  error(code: string, message: string, at?: Location): void {
    this.add({ severity: 'error', code, message, at });
  }

  warn(code: string, message: string, at?: Location): void {
    this.add({ severity: 'warning', code, message, at });
  }

  /** A part of the spec that is referred to from many places is reported once. */
  add(diagnostic: Diagnostic): void {
    const key = JSON.stringify([diagnostic.message, diagnostic.at?.file, diagnostic.at?.pointer]);
    if (this.found.has(key)) return;
    if (diagnostic.severity === 'error' && ++this.errors > this.mostErrors) {
      const first = this.all.filter(({ severity }) => severity === 'error').slice(0, 50);
      const message = `Reading stopped after ${this.mostErrors} errors. These are the first ${first.length}.`;
      throw new SpecError([...first, { severity: 'error', code: 'limitExceeded', message }]);
    }
    this.found.set(key, diagnostic);
  }

  get size(): number {
    return this.found.size;
  }

  get all(): Diagnostic[] {
    return [...this.found.values()];
  }

  /** Returns the warnings, or throws a `SpecError` if there was any error. */
  finish(): Diagnostic[] {
    const { all } = this;
    const errors = all.filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new SpecError(errors);
    return all;
  }
}
