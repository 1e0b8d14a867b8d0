/** @module The `explain` command. */
import type { ServiceInputs } from '../constructs/compile';
import { advise, type Advice } from '../suggest';
import { CommandError, type Command } from './command';
import { diagramOf } from './explain/diagram';
import { jsonOf, reportOf, withinTag } from './explain/report';
import { textOf } from './explain/text';
import { PROGRAM } from './help';
import { loadInputs, projectFlags, toProject } from './project';

export const command: Command = {
  usage: '[spec]',
  description: 'Shows the entities, relations and indexes that were derived, and what serves each operation and why.',
  flags: {
    tag: { value: 'name', description: 'Show one tag: its operations, and the entities that they are built on' },
    cost: { description: 'Show the calls and capacity units of each built-in operation' },
    json: { description: 'Print the same as JSON' },
    mermaid: { description: 'Print an entity-relationship diagram in Mermaid' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['explain', 'explain --tag books', 'explain openapi.yaml --json', 'explain --mermaid'],

  async run(invocation) {
    const tag = invocation.option('tag');
    if (invocation.has('mermaid') && (invocation.has('json') || invocation.has('cost') || tag !== undefined)) {
      throw new CommandError('--mermaid draws all entities, and goes with none of --json, --cost and --tag.', 2);
    }
    const inputs = await loadInputs(invocation);
    // As `layout` would plan it, so that a setting can be tried before it is recorded.
    const { plan } = toProject({ ...inputs, layoutDecisions: {} });
    if (invocation.has('mermaid')) {
      console.log(diagramOf(plan));
    } else {
      const command = [PROGRAM, 'suggest', ...invocation.positionals].join(' ');
      const isComplete = plan.operations.every(({ servedBy }) => servedBy !== 'nothing');
      const whole = reportOf(plan, isComplete ? undefined : tryAdvice(inputs, command));
      const report = tag === undefined ? whole : withinTag(whole, tag);
      if (invocation.has('cost')) {
        // eslint-disable-next-line @typescript-eslint/no-require-imports -- it brings the SDK and the database
        const { addCosts, formatCosts } = require('./cost') as typeof import('./cost');
        const costed = await addCosts(report, plan);
        console.log(invocation.has('json') ? jsonOf(costed) : formatCosts(costed));
      } else console.log(invocation.has('json') ? jsonOf(report) : textOf(report, command));
    }
    return 0;
  },
};

/** The report stands without suggestions, so a fault in their rules must not keep it from being printed. */
function tryAdvice(inputs: ServiceInputs, command: string): Advice | undefined {
  try {
    return advise(inputs, command);
  } catch {
    console.error(`Suggestions could not be worked out, so the reasons are shorter. "${command}" shows the fault.`);
    return undefined;
  }
}
