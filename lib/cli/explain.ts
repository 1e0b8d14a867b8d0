/** @module The `explain` command. */
import { CommandError, type Command } from './command';
import { diagramOf } from './explain/diagram';
import { jsonOf, reportOf } from './explain/report';
import { textOf } from './explain/text';
import { loadProject, projectFlags } from './project';

export const command: Command = {
  usage: '[spec]',
  description: 'Shows the entities, relations and indexes that were derived, and what serves each operation and why.',
  flags: {
    json: { description: 'Print the same as JSON' },
    mermaid: { description: 'Print an entity-relationship diagram in Mermaid' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['explain', 'explain openapi.yaml --json', 'explain --mermaid'],

  async run(invocation) {
    if (invocation.has('json') && invocation.has('mermaid'))
      throw new CommandError('Give --json or --mermaid, not both.', 2);
    const { plan } = await loadProject(invocation);
    if (invocation.has('mermaid')) console.log(diagramOf(plan));
    else if (invocation.has('json')) console.log(jsonOf(reportOf(plan)));
    else console.log(textOf(reportOf(plan)));
    return 0;
  },
};
