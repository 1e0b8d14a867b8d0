/** @module `unevaluatedProperties` and `unevaluatedItems`, which depend on the branches that a value matched. */
import { isRecord } from '../record';
import { pointerTo, type Check } from './check';

/** The members that a schema has a rule for. Items go by their index. */
export interface Coverage {
  readonly all?: boolean;
  readonly names: readonly string[];
  readonly patterns: readonly RegExp[];
  readonly contains: readonly Check[];
  readonly when: readonly (readonly [applies: (value: unknown) => boolean, coverage: Coverage])[];
}

export function unevaluated(kind: 'object' | 'array', coverage: Coverage, rest: Check): Check {
  return (value) => {
    if (!(kind === 'array' ? Array.isArray(value) : isRecord(value))) return undefined;
    const applying = ({ when }: Coverage): Coverage[] =>
      when.flatMap(([applies, inner]) => (applies(value) ? [inner, ...applying(inner)] : []));
    const covers = [coverage, ...applying(coverage)];
    for (const [key, held] of Object.entries(value as object)) {
      const covered = covers.some(
        ({ all, names, patterns, contains }) =>
          all ||
          names.includes(key) ||
          patterns.some((pattern) => pattern.test(key)) ||
          contains.some((check) => check(held) === undefined),
      );
      const faults = covered ? undefined : rest(held);
      if (faults !== undefined) return faults.map((inner) => ({ ...inner, at: pointerTo(key) + inner.at }));
    }
    return undefined;
  };
}
