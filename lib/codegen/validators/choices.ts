/** @module The places where the schemas that apply depend on the value: discriminators, unions and conditions. */
import type { Schema } from '../../spec/api';
import { membersOf, valuesOf, type Conjunction, type Conjunctions } from './conjunction';

export interface Dispatch {
  readonly property: string;
  /** By tag: everything that applies so far, together with the schema that the tag names. */
  readonly cases: ReadonlyMap<string, Conjunction>;
  /** For a value without a tag. */
  readonly otherwise: Conjunction;
  readonly union: boolean;
  /** Whether the union has a branch that no tag names. */
  readonly open: boolean;
}

/** Each of a parent's children asks for its targets again. */
const known = new WeakMap<object, ReadonlyMap<string, Schema>>();

/** The first discriminator still to be decided, whether on a union or on a parent. */
export function dispatchOf({ parts, settled }: Conjunction, all: Conjunctions): Dispatch | undefined {
  const holder = parts.find(({ discriminator }) => discriminator !== undefined && !settled.has(discriminator));
  if (holder?.discriminator === undefined) return undefined;
  const { discriminator } = holder;
  const property = discriminator.propertyName;
  const targets = known.get(discriminator) ?? targetsOf(discriminator, all);
  known.set(discriminator, targets);
  const otherwise = all.of(parts, [...settled, discriminator]);
  if (targets.size === 0) return dispatchOf(otherwise, all);

  // A child that is asked for by name admits only itself and what extends it.
  const bases = all.partsOf([holder]);
  const named = [...targets.values()].filter((target) => parts.includes(target) && !bases.includes(target));
  const own = holder.oneOf ?? holder.anyOf;
  const unions = [...valuesOf(parts, 'oneOf'), ...valuesOf(parts, 'anyOf')];
  const cases = new Map<string, Conjunction>();
  for (const [tag, target] of targets) {
    const lineage = all.partsOf([target]);
    if (!named.every((child) => lineage.includes(child))) continue;
    const decided = unions.filter(
      (union) => union === own || union.some(({ $ref }) => $ref !== undefined && all.schemas.get($ref) === target),
    );
    cases.set(tag, all.of([...parts, target], [...settled, discriminator, ...decided]));
  }

  const mapped = new Set(targets.values());
  const open = (own ?? []).some((branch) => {
    const branchParts = all.partsOf([branch]);
    return !branchParts.some((part) => mapped.has(part)) && branch.type?.join() !== 'null';
  });
  return { property, cases, otherwise, union: own !== undefined && isDeclared(holder, all), open };
}

/** A schema that lists its own tags in an enum is known by those, whatever name the mapping implies for it. */
function targetsOf(
  { propertyName, mapping }: NonNullable<Schema['discriminator']>,
  all: Conjunctions,
): Map<string, Schema> {
  const written = new Map(Object.entries(mapping));
  const targets = new Map<string, Schema>();
  for (const [tag, name] of written) {
    const target = all.schemas.get(name);
    if (target === undefined) continue;
    const schemas = membersOf(all.partsOf([target]), 'properties').get(propertyName) ?? [];
    const listed = valuesOf(all.partsOf(schemas), 'enum').at(-1)?.map(String);
    const tags = listed === undefined || listed.includes(tag) || listed.length > 1 ? [tag] : listed;
    for (const one of tags) if (one === tag || !written.has(one)) targets.set(one, target);
  }
  return targets;
}

/** Whether the discriminator's property is known to its schema or to any branch. If not, it was put on the wrong level. */
function isDeclared(holder: Schema, all: Conjunctions): boolean {
  const parts = all.partsOf([holder, ...(holder.oneOf ?? holder.anyOf ?? [])]);
  return namesOf(parts).includes(holder.discriminator!.propertyName);
}

export function namesOf(parts: readonly Schema[]): string[] {
  return [...new Set([...membersOf(parts, 'properties').keys(), ...valuesOf(parts, 'required').flat()])];
}

export interface Union {
  readonly exactlyOne: boolean;
  readonly branches: readonly Conjunction[];
}

export function unionsOf({ parts, settled }: Conjunction, all: Conjunctions): Union[] {
  return parts.flatMap((part) =>
    [part.oneOf, part.anyOf].flatMap((union) => {
      if (union === undefined || settled.has(union)) return [];
      // Branches that were meant to be told apart by a misplaced discriminator are bound to overlap.
      const exactlyOne = union === part.oneOf && (part.discriminator === undefined || isDeclared(part, all));
      return [{ exactlyOne, branches: union.map((branch) => all.of([branch], [...settled, union])) }];
    }),
  );
}

/** Schemas that apply only if the value matches a schema, fails to, or has a property. */
export interface Condition {
  readonly when:
    | { readonly matches: Conjunction; readonly literally?: boolean; readonly negated?: boolean }
    | { readonly has: string };
  readonly applies: Conjunction;
}

/** `if`, `then`, `else` and `dependentSchemas`. */
export function conditionsOf({ parts, settled }: Conjunction, all: Conjunctions): Condition[] {
  const conditions: Condition[] = [];
  for (const { if: test, then, else: otherwise, dependentSchemas: dependents } of parts) {
    if (test !== undefined && !settled.has(test)) {
      const under = (schema: Schema): Conjunction => all.of([schema], [...settled, test]);
      const when = { matches: under(test), literally: true };
      if (then !== undefined) conditions.push({ when, applies: under(then) });
      if (otherwise !== undefined) conditions.push({ when: { ...when, negated: true }, applies: under(otherwise) });
    }
    if (dependents !== undefined && !settled.has(dependents)) {
      for (const [has, schema] of Object.entries(dependents)) {
        conditions.push({ when: { has }, applies: all.of([schema], [...settled, dependents]) });
      }
    }
  }
  return conditions;
}

/** The branches of unions and the conditions alike. */
export function alternativesOf(conjunction: Conjunction, all: Conjunctions): Condition[] {
  const branches = unionsOf(conjunction, all).flatMap((union) => union.branches);
  return [
    ...branches.map((branch) => ({ when: { matches: branch }, applies: branch })),
    ...conditionsOf(conjunction, all),
  ];
}

/** The parts of everything that may apply to the value, whichever way its choices go. */
export function possibleParts(schemas: readonly Schema[], all: Conjunctions): Schema[] {
  const found = new Set(all.partsOf(schemas));
  for (const part of found) {
    const mapped = Object.values(part.discriminator?.mapping ?? {}).map((name) => all.schemas.get(name));
    const inner = [part.oneOf, part.anyOf, part.then, part.else, Object.values(part.dependentSchemas ?? {}), mapped];
    for (const more of all.partsOf(inner.flat().filter((schema) => schema !== undefined))) found.add(more);
  }
  return [...found];
}
