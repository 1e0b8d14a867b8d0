import fc from 'fast-check';
import { matchPath } from '../../lib/runtime/match';

const part = fc.string({ unit: fc.constantFrom('a', '.', '-'), minLength: 1, maxLength: 2 });

test('a segment matches exactly when a lazy regular expression does, with the same values', () => {
  fc.assert(
    fc.property(
      fc.option(part),
      fc.array(part, { maxLength: 2 }),
      fc.option(part),
      fc.array(part, { maxLength: 7 }),
      (first, between, last, pieces) => {
        const parts = [
          ...(first ? [{ literal: first }] : []),
          { parameter: 'v' },
          ...between.flatMap((literal, index) => [{ literal }, { parameter: `v${index}` }]),
          ...(last ? [{ literal: last }] : []),
        ];
        const segment = pieces.join('');
        const pattern = parts.map((one) => ('literal' in one ? one.literal!.replaceAll('.', '\\.') : '(.+?)')).join('');
        const values = matchPath([{ name: 'p1', parts }], { pathParameters: { p1: segment } } as never);
        expect(values && [...values.values()]).toEqual(new RegExp(`^${pattern}$`).exec(segment)?.slice(1));
      },
    ),
    { seed: 7, numRuns: 2000 },
  );
});
