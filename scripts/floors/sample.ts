/** @module Makes a valid value for a schema, a different one each time where the schema allows. */
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { compilePattern } from '../../lib/values/misfits';
import type { Shape, ShapeOf } from '../../lib/model/data/shapes/shape';

let serial = 0;
/** How often each enum has been used, so that its values take turns. */
const turns = new WeakMap<object, number>();

/** From a `depth` of 3 on, objects have only their required properties. What is `stored` has `readOnly` ones too. */
export function sample(shapeOf: ShapeOf, shape: Shape, depth = 0, use: 'sent' | 'stored' = 'sent'): unknown {
  const { type, schema } = shape;
  const turn = ++serial;
  const choices = schema.enum?.filter((value) => value !== null) ?? (type === 'boolean' ? [true, false] : undefined);
  if (choices) {
    const uses = (turns.get(schema) ?? 0) + 1;
    turns.set(schema, uses);
    return choices[uses % choices.length];
  }
  const [branch] = type === undefined ? (schema.anyOf ?? schema.oneOf ?? []) : [];
  if (branch) return sample(shapeOf, shapeOf(branch), depth, use);
  if (type === 'integer' || type === 'number') {
    const least = Number(schema.minimum ?? schema.exclusiveMinimum ?? 0) + 1;
    const most = Number(schema.maximum ?? Number(schema.exclusiveMaximum ?? Infinity) - 1);
    const step = schema.multipleOf !== undefined && schema.multipleOf > 1 ? schema.multipleOf : 1;
    const value = most < least ? Math.max(most, least - 1) : least + (turn % (most - least + 1));
    return Math.ceil(value / step) * step;
  }
  if (schema.prefixItems) return schema.prefixItems.map((item) => sample(shapeOf, shapeOf(item), depth + 1, use));
  if (type === 'array')
    return Array.from({ length: schema.minItems || 1 }, () => sample(shapeOf, shape.element, depth + 1, use));
  if (type === 'object') {
    const sent = [...shape.properties.values()].filter(
      ({ shape, required }) => (use === 'stored' || !shape.schema.readOnly) && (required || depth < 3),
    );
    return Object.fromEntries(sent.map(({ name, shape }) => [name, sample(shapeOf, shape, depth + 1, use)]));
  }
  if (schema.format === 'date-time') return new Date(Date.UTC(2020, 0, 1, 0, turn)).toISOString();
  if (schema.format === 'date') return new Date(Date.UTC(2000, 0, turn)).toISOString().slice(0, 10);
  if (schema.format === 'time') return `${new Date(turn * 1000).toISOString().slice(11, 19)}Z`;
  if (schema.format === 'byte') return btoa(String(turn));
  if (schema.format === 'decimal') return String(turn % 100);
  if (schema.format === 'uuid') return randomUUID();
  if (schema.format === 'email') return `reader${turn}@example.com`;
  if (schema.format === 'uri') return `https://example.com/${turn}`;
  const letters = String(turn).replace(/\d/g, (digit) => 'abcdefghij'[Number(digit)]!);
  const { pattern = '', minLength = 0, maxLength = Infinity } = schema;
  const expression = compilePattern(pattern);
  const plain = `Sample${letters}`.slice(-Math.min(maxLength, 100)).padEnd(minLength, 'x');
  // The generator knows no lookahead, which is how the rules for a password are written.
  const simple = [plain, `Aa1!${letters}`.padEnd(Math.max(minLength, 10), 'x')].find((text) => expression.test(text));
  if (simple !== undefined) return simple;
  const source = compilePattern(pattern.replace(/\(\?<?[=!](\\.|\[[^\]]*\]|[^)])*\)/g, ''));
  const texts = fc
    .sample(fc.stringMatching(source), { seed: turn, numRuns: 100 })
    .filter((text) => expression.test(text));
  return texts.find(({ length }) => length >= Math.max(minLength, 1) && length <= maxLength) ?? plain;
}
