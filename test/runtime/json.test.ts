import fc from 'fast-check';
import { exactNumber, parseJson, Unreadable, writeJson } from '../../lib/runtime/json';

const seeded = { seed: 1, numRuns: 500 };
const unsafe = fc.bigInt({ min: 2n ** 53n, max: 2n ** 70n }).chain((n) => fc.constantFrom(n, -n));
const tricky = fc.string({ unit: fc.constantFrom('"', '\\', '9007199254740993', '-', 'e', ':', 'é', '\n') });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      unsafe,
      fc.maxSafeInteger(),
      fc.integer().map((n) => n / 64),
      tricky,
      fc.boolean(),
      fc.constant(null),
    ),
    fc.array(tie('value'), { maxLength: 4 }),
    fc
      .array(fc.tuple(fc.oneof(tricky, fc.constantFrom('__proto__', 'toJSON')), tie('value')), { maxLength: 4 })
      .map(Object.fromEntries),
  ),
}));

test('any value survives writing and parsing', () => {
  fc.assert(
    fc.property(value, (given) => void expect(parseJson(writeJson(given))).toEqual(given)),
    seeded,
  );
});

test('damaged text is parsed as JSON.parse would, or refused without being quoted', () => {
  const damaged = fc.tuple(value, fc.nat(), tricky).map(([given, at, noise]) => {
    const text = writeJson(given);
    return text.slice(0, at % text.length) + noise + text.slice((at % text.length) + 1);
  });
  fc.assert(
    fc.property(damaged, (text) => {
      let parsed;
      try {
        parsed = parseJson(text);
      } catch (error) {
        expect(error).toBeInstanceOf(Unreadable);
        expect((error as Error).message).toMatch(/^(is not valid JSON|holds a number that is too large)$/);
        return;
      }
      expect(JSON.stringify(JSON.parse(writeJson(parsed)))).toBe(JSON.stringify(JSON.parse(text)));
    }),
    seeded,
  );
});

test.each([
  ['9007199254740991', 9007199254740991],
  ['9007199254740992', 9007199254740992n],
  ['-9223372036854775808', -9223372036854775808n],
  ['9007199254740993.00', 9007199254740993n],
  ['9.007199254740993E15', 9007199254740993n],
  ['90071992547409930e-1', 9007199254740993n],
  ['1e18', 10n ** 18n],
  ['1e300', 1e300],
  ['9007199254740992.5', 9007199254740992],
])('%s is read as %p', (text, expected) => {
  expect(exactNumber(text)).toBe(expected);
  expect(parseJson(`{"a": 1, "a": [${text}]}`)).toEqual({ a: [expected] });
});

test('a number beyond the range of a double is refused', () => {
  expect(() => parseJson('[1e999]')).toThrow('too large');
  expect(() => parseJson('9'.repeat(100_000))).toThrow('too large');
});

test('beside a bigint, values are written as JSON.stringify writes them', () => {
  expect(writeJson({ id: 2n ** 63n, at: new Date(0), gone: undefined, list: [undefined] })).toBe(
    '{"id":9223372036854775808,"at":"1970-01-01T00:00:00.000Z","list":[null]}',
  );
});
