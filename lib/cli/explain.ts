/** @module The `explain` command. */
import { CommandError, type Command } from './command';
import { diagramOf } from './explain/diagram';
import { jsonOf, reportOf, withinTag } from './explain/report';
import { textOf } from './explain/text';
import { loadProject, projectFlags } from './project';

export const command: Command = {
  usage: '[spec]',
  description: 'Shows the entities, relations and indexes that were derived, and what serves each operation and why.',
  flags: {
    tag: { value: 'name', description: 'Show one tag: its operations, and the entities that they are built on' },
    json: { description: 'Print the same as JSON' },
    mermaid: { description: 'Print an entity-relationship diagram in Mermaid' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['explain', 'explain --tag books', 'explain openapi.yaml --json', 'explain --mermaid'],

  async run(invocation) {
    const tag = invocation.option('tag');
    if (invocation.has('mermaid') && (invocation.has('json') || tag !== undefined)) {
      throw new CommandError('--mermaid draws all entities, and goes with neither --json nor --tag.', 2);
    }
    const { plan } = await loadProject(invocation);
    if (invocation.has('mermaid')) {
      console.log(diagramOf(plan));
    } else {
      const report = tag === undefined ? reportOf(plan) : withinTag(reportOf(plan), tag);
      console.log(invocation.has('json') ? jsonOf(report) : textOf(report));
    }
    return 0;
  },
};
