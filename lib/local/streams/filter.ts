/**
 * @module The filter patterns of an event source mapping.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/invocation-eventfiltering.html#filtering-syntax
 */
import { isMessage, type Message } from '../database/protocol';

type Test = (value: unknown) => boolean;

const COMPARISONS: Readonly<Record<string, (value: number, bound: number) => boolean>> = {
  '=': (value, bound) => value === bound,
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
};

/** A record passes if any pattern matches it, or if there is none. Throws at a rule that it does not know. */
export function compileFilters(patterns: readonly string[]): Test {
  const tests = patterns.map((pattern) => compilePattern(JSON.parse(pattern)));
  return (record) => tests.length === 0 || tests.some((test) => test(record));
}

function compilePattern(pattern: unknown): Test {
  if (Array.isArray(pattern)) {
    const rules = pattern.map(compileRule);
    return (value) => [value].flat().some((element) => rules.some((rule) => rule(element)));
  }
  if (!isMessage(pattern)) throw unknownRule(pattern);
  const tests = Object.entries(pattern).map(([name, inner]): Test => {
    if (name === '$or') {
      const choices = [inner].flat().map(compilePattern);
      return (value) => choices.some((choice) => choice(value));
    }
    const test = compilePattern(inner);
    const readMember = (value: unknown): unknown =>
      isMessage(value) && Object.hasOwn(value, name) ? value[name] : undefined;
    return (value) => [value].flat().some((element) => test(readMember(element)));
  });
  return (value) => tests.every((test) => test(value));
}

function compileRule(rule: unknown): Test {
  if (!isMessage(rule)) return (value) => value === rule;
  const [[operator, operand] = []] = Object.entries(rule);
  // Only a leaf exists, not an object.
  const isLeaf: Test = (value) => value !== undefined && !isMessage(value);
  if (operator === 'exists') return (value) => isLeaf(value) === operand;
  if (operator === 'anything-but') {
    const excluded = [operand].flat().map(compileRule);
    return (value) => isLeaf(value) && !excluded.some((test) => test(value));
  }
  if (operator === 'numeric' && Array.isArray(operand)) return compileRange(operand, rule);
  const caseless = isMessage(operand) ? operand['equals-ignore-case'] : undefined;
  if (operator !== undefined && typeof caseless === 'string') {
    const test = compileRule({ [operator]: caseless.toLowerCase() });
    return (value) => typeof value === 'string' && test(value.toLowerCase());
  }
  if (typeof operand !== 'string') throw unknownRule(rule);
  if (operator === 'prefix') return (value) => typeof value === 'string' && value.startsWith(operand);
  if (operator === 'suffix') return (value) => typeof value === 'string' && value.endsWith(operand);
  if (operator === 'wildcard') return compileWildcard(operand);
  if (operator !== 'equals-ignore-case') throw unknownRule(rule);
  return (value) => typeof value === 'string' && value.toLowerCase() === operand.toLowerCase();
}

function compileWildcard(pattern: string): Test {
  const source = pattern.replace(/\\[\\*]|[^\w ]/g, (sign) =>
    sign === '*' ? '.*' : sign.length > 1 ? sign : `\\${sign}`,
  );
  const expression = new RegExp(`^${source}$`, 's');
  return (value) => typeof value === 'string' && expression.test(value);
}

/** As in AWS, it never matches an attribute of an item, whose numbers are strings. */
function compileRange([sign, bound, ...rest]: readonly unknown[], rule: Message): Test {
  const compare = COMPARISONS[String(sign)];
  if (!compare || typeof bound !== 'number') throw unknownRule(rule);
  const others = rest.length > 0 ? compileRange(rest, rule) : () => true;
  return (value) => typeof value === 'number' && compare(value, bound) && others(value);
}

function unknownRule(rule: unknown): Error {
  return new Error(`Local runs do not know the event filter rule ${JSON.stringify(rule)}.`);
}
