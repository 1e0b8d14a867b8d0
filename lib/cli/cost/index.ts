/** @module What `explain --cost` prints. */
import type { Plan } from '../../model/plan';
import type { Report } from '../explain/report';
import { paint } from '../terminal';
import { measureCosts, type CostReport } from './measure';

const METHOD = `Measured on the embedded database, with index writes included. Each sample item is small, has every field set
and two elements in each array, and nothing refers to it. An update sends the values that are stored. Writes
cost this for each KB of an item, and reads for each 4 KB.`;

/** The report, with a `cost` for each of its operations that has a built-in. */
export async function addCosts(report: Report, plan: Plan): Promise<CostedReport> {
  const names = new Set(report.operations.map(({ name }) => name));
  const costs = await measureCosts(
    plan,
    plan.operations.filter(({ operation }) => names.has(operation.name)),
  );
  return { ...report, operations: report.operations.map((one) => ({ ...one, cost: costs.get(one.name) })) };
}

export interface CostedReport extends Report {
  readonly operations: readonly (Report['operations'][number] & { readonly cost?: CostReport })[];
}

export function formatCosts({ operations }: CostedReport): string {
  const rows = operations.flatMap(({ name, cost }) => {
    if (!cost) return [];
    const { calls, readUnits, writeUnits, items, notes } = cost;
    const label = items === undefined ? name : `${name}, ${items} ${items === 1 ? 'item' : 'items'}`;
    return [{ label, figures: [calls, readUnits, writeUnits].map((figure) => String(figure ?? '-')), notes }];
  });
  if (rows.length === 0) return 'No operation is built in, so there is nothing to measure.';

  const width = Math.max('Operation'.length, ...rows.map(({ label }) => label.length));
  const line = (label: string, cells: readonly string[]): string =>
    label.padEnd(width) + cells.map((cell, at) => cell.padStart(at === 0 ? 7 : 13)).join('');
  const lines = [
    line('Operation', ['Calls', 'Read units', 'Write units']),
    ...rows.flatMap(({ label, figures, notes }) => [
      line(label, figures),
      ...notes.map((note) => paint('dim', `  ${note.replace(/\p{Cc}/gu, ' ')}`)),
    ]),
  ];
  return `${lines.join('\n')}\n\n${METHOD}`;
}
