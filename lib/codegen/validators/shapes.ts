/** @module The code that removes `readOnly` or `writeOnly` properties and fills in defaults, for the schemas that have any. */
import type { Schema } from '../../spec/api';
import { literal } from '../literal';
import { isInt64 } from '../types/schema';
import { casesSource, type Checks } from './checks';
import { alternativesOf, dispatchOf } from './choices';
import { membersOf, prefixOf, schemasOf, typesOf, valuesOf, type Conjunction, type Conjunctions } from './conjunction';
import { intoItems, marked, type Direction } from './direction';
import { arraySource, objectSource } from './module-source';
import { patternSource } from './scalars';

/** One schema in the graph of all that a body can reach. */
interface Shape {
  readonly key: string;
  readonly conjunction: Conjunction;
  readonly direction: Direction;
  readonly parents: Shape[];
  /** Whether it, or anything that it reaches, changes a value. */
  active: boolean;
  write?: () => string;
}

export class Shapes {
  private readonly shapes = new Map<string, Shape>();
  private readonly unexplored: Shape[] = [];

  constructor(private readonly checks: Checks) {}

  /** The name of a `Reshape`, or nothing if values stay as they are. */
  of(schemas: readonly Schema[], direction: Direction): string | undefined {
    const root = this.shape(this.checks.all.of(schemas), direction);
    for (let next = this.unexplored.pop(); next !== undefined; next = this.unexplored.pop()) this.explore(next);
    return this.name(root);
  }

  private shape(conjunction: Conjunction, direction: Direction, parent?: Shape): Shape {
    const { without, keeps = [], mergePatch = false, defaults = false } = direction;
    const key = JSON.stringify(['shape', conjunction.key, without, keeps, mergePatch, defaults]);
    let shape = this.shapes.get(key);
    if (shape === undefined) {
      shape = { key, conjunction, direction, parents: [], active: false };
      this.shapes.set(key, shape);
      this.unexplored.push(shape);
    }
    if (parent !== undefined) shape.parents.push(parent);
    if (parent !== undefined && shape.active) activate(parent);
    return shape;
  }

  private name(shape: Shape): string | undefined {
    return shape.active ? this.checks.source.deferred(shape.key, () => shape.write!()) : undefined;
  }

  private nameOrUnchanged(shape: Shape): string {
    return this.name(shape) ?? this.checks.source.use('validation/reshape', 'unchanged');
  }

  private explore(shape: Shape): void {
    const { all, source } = this.checks;
    const { conjunction, direction } = shape;
    // A response is not validated, so its branch is unknown unless a tag names it. What any branch hides stays hidden.
    const blind = direction.without === 'writeOnly';

    const inner = (one: Conjunction): Shape => this.shape(one, direction, shape);
    const applyingAll = (shapes: Iterable<Shape>, ...first: string[]): string => {
      const names = new Set([...first, ...[...shapes].flatMap((one) => this.name(one) ?? [])]);
      return source.call('validation/reshape', 'reshapeAll', arraySource([...names]));
    };

    const dispatch = dispatchOf(conjunction, all);
    if (dispatch !== undefined) {
      const cases = new Map([...dispatch.cases.values(), dispatch.otherwise].map((one) => [one, inner(one)]));
      const write = (one: Conjunction): string =>
        blind && one === dispatch.otherwise ? applyingAll(cases.values()) : this.nameOrUnchanged(cases.get(one)!);
      shape.write = () => source.call('validation/reshape', 'reshapeCases', casesSource(dispatch, write));
      return;
    }

    const own = this.members(shape);
    const alternatives = alternativesOf(conjunction, all);
    // A huge whole value fits a `number` branch too, which must not round it.
    const exact = alternatives.some(
      ({ applies }) => typesOf(applies.parts)?.includes('integer') && applies.parts.some(isInt64),
    );
    const branches = alternatives
      .filter(({ applies }) => !(exact && typesOf(applies.parts)?.join() === 'number'))
      .map(({ when, applies }) => ({ when, branch: inner(applies) }));
    shape.write = () => {
      const active = branches.filter(({ branch }) => branch.active);
      if (active.length === 0) return own();
      if (blind)
        return applyingAll(
          active.map(({ branch }) => branch),
          own(),
        );
      const written = active.map(({ when, branch }) =>
        arraySource([this.checks.test(when, direction), this.name(branch)!]),
      );
      return source.call('validation/reshape', 'reshapeBranches', own(), arraySource(written));
    };
  }

  /** Links a shape to those of its members, and returns what writes it once the whole graph is known. */
  private members(shape: Shape): () => string {
    const { all, source } = this.checks;
    const { direction } = shape;
    const { parts } = shape.conjunction;
    const child = (schemas: readonly Schema[], way = direction): Shape => this.shape(all.of(schemas), way, shape);

    const absent = marked(parts, direction, all);
    const drop = absent.filter((name) => !direction.keeps?.includes(name));
    const declared = [...membersOf(parts, 'properties')];
    const defaults = (direction.defaults ? declared : []).flatMap(([name, schemas]) => {
      const value = defaultOf(schemas, all);
      return value === undefined || absent.includes(name) ? [] : [arraySource([literal(name), value])];
    });
    const types = typesOf(parts);
    const float = direction.without !== 'writeOnly' && types?.includes('number') === true && !types.includes('integer');
    if (float || drop.length > 0 || defaults.length > 0) activate(shape);

    const properties = declared
      .filter(([name]) => !drop.includes(name))
      .map(([name, schemas]) => ({ name, inner: child(schemas) }));
    const patterns = [...membersOf(parts, 'patternProperties')].map(([pattern, schemas]) => ({
      pattern,
      inner: child(schemas),
    }));
    const rest = child([...schemasOf(parts, 'additionalProperties'), ...schemasOf(parts, 'unevaluatedProperties')]);
    const prefix = prefixOf(parts).map((schemas) => child(schemas, intoItems(direction)));
    const items = child([...schemasOf(parts, 'items'), ...schemasOf(parts, 'unevaluatedItems')], intoItems(direction));

    const list = (sources: readonly string[]): string | undefined =>
      sources.length > 0 ? arraySource(sources) : undefined;
    return () => {
      const byName = properties.filter(({ inner }) => inner.active);
      const byPattern = rest.active || patterns.some(({ inner }) => inner.active) ? patterns : [];
      const described = objectSource({
        float: float ? 'true' : undefined,
        drop: list(drop.map(literal)),
        defaults: list(defaults),
        properties: list(byName.map(({ name, inner }) => arraySource([literal(name), this.name(inner)!]))),
        patterns: list(
          byPattern.map(({ pattern, inner }) => arraySource([patternSource(pattern), this.nameOrUnchanged(inner)])),
        ),
        rest: this.name(rest),
        declared: rest.active ? literal(declared.map(([name]) => name)) : undefined,
        prefix: list(prefix.map((inner) => this.nameOrUnchanged(inner))),
        items: this.name(items),
      });
      return source.call('validation/reshape', 'reshape', described);
    };
  }
}

function activate(shape: Shape): void {
  const waiting = [shape];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (!next.active) for (const parent of next.parents) waiting.push(parent);
    next.active = true;
  }
}

/** The source of a function that returns the nearest default, if there is one. */
export function defaultOf(schemas: readonly Schema[], all: Conjunctions): string | undefined {
  const parts = all.partsOf(schemas);
  const value = valuesOf(parts, 'default').at(-1);
  if (value === undefined) return undefined;
  return `() => (${literal(typeof value === 'bigint' && !typesOf(parts)?.includes('integer') ? Number(value) : value)})`;
}
