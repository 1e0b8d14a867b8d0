import { command as explain } from '../../lib/cli/explain';
import { spec } from '../model/data/shorthand';
import { saved } from './support';

// No spec is known to make the rules throw.
jest.mock('../../lib/suggest/solve', () => ({
  solve: () => {
    throw new Error('A fault in a rule.');
  },
}));

test('explain prints its report even if the rules throw', async () => {
  const [log, error] = (['log', 'error'] as const).map((name) =>
    jest.spyOn(console, name).mockImplementation(() => {}),
  );
  const positionals = [saved(spec({ 'POST /launch': {} }))];
  expect(await explain.run({ positionals, option: () => undefined, has: (flag) => flag === 'json' })).toBe(0);
  expect(JSON.parse(log.mock.calls[0][0]).operations).toMatchObject([
    { servedBy: 'nothing', reason: expect.any(String) },
  ]);
  expect(error.mock.calls).toEqual([[expect.stringContaining('Suggestions could not be worked out')]]);
});
