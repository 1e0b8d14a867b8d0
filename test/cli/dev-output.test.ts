import { createOutput } from '../../lib/cli/dev/output';

test('a warning is shown once while it stands, and again when it comes back', () => {
  const lines: string[] = [];
  const output = createOutput({ write: (line: string) => lines.push(line) } as any);
  const due = [{ severity: 'warning', code: 'migrationDue', message: 'Migrate.' }] as any;
  const counts = [due, due, [], due].map((warnings) => (output.warnings(warnings), lines.length));
  expect(counts).toEqual([1, 1, 1, 2]);
});
