/** @module Why an operation cannot be built in. */

/** Thrown at the first thing that has no known meaning. The message is a sentence for `explain`. */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}
