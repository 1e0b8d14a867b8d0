/** @module How large a spec may be. Past a limit, reading stops at once, before time or memory run out. */
import { SpecError, type Location } from './diagnostics';

export const LIMITS = {
  /** Of all files together. */
  bytes: 32 * 1024 * 1024,
  /** Objects, lists and scalars of all files together, each alias counted as what it stands for. */
  values: 1_000_000,
  /** Named and nested ones together. */
  schemas: 150_000,
  /** Past so many, there is no point in looking for more. */
  errors: 1000,
  /** Keys, values, spaces and punctuation marks in one YAML file, whose parser holds all of them at once. */
  yamlTokens: 1_000_000,
  /** Levels of objects and lists, and links in a chain of `$ref`s. */
  depth: 128,
} as const;

export function refuse(message: string, at?: Location): never {
  throw new LimitError([{ severity: 'error', code: 'limitExceeded', message, at }]);
}

/** Unlike other faults in one file, this ends the whole run. */
export class LimitError extends SpecError {}

export function refuseDepth(at?: Location): never {
  refuse(`This is nested more than ${LIMITS.depth} levels deep, which is the limit. Flatten it.`, at);
}

export function refuseSchemas(at?: Location): never {
  const limit = LIMITS.schemas.toLocaleString('en-US');
  refuse(`The spec holds more than ${limit} schemas, which is the limit. Split the API.`, at);
}

/** Counts values, so that a small text cannot expand without bound. */
export class Budget {
  private left: number = LIMITS.values;

  /** @param expansions What multiplies the values here, for the message. */
  constructor(private readonly expansions: string) {}

  spend(place: { readonly at: Location }, values = 1): void {
    if ((this.left -= values) >= 0) return;
    const limit = LIMITS.values.toLocaleString('en-US');
    const message = `With any ${this.expansions} expanded, the spec holds more than ${limit} values, which is the limit.`;
    refuse(`${message} Repeat less, or split the API.`, place.at);
  }

  /** A long text costs nothing to repeat here, but it is written out each time in what is generated from the spec. */
  spendText(place: { readonly at: Location }, text: unknown): void {
    if (typeof text === 'string') this.spend(place, text.length >> 6);
  }
}
