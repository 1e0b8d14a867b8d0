/** @module The `layout` command. */
import { relative } from 'node:path';
import { isSameLayout } from '../model/layout';
import { readLayout, writeLayout } from '../model/layout/file';
import { CommandError, type Command } from './command';
import { loadProject, projectFlags } from './project';
import { paint } from './terminal';

export const command: Command = {
  usage: '[spec]',
  description:
    'Writes or updates the layout file beside the spec, which pins where entities lie in the table. ' +
    'Run it before each deploy that changes them, and commit the file.',
  flags: {
    check: { description: 'Write nothing, and exit with 1 if the file is missing or out of date' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['layout', 'layout openapi.yaml', 'layout --check'],

  async run(invocation) {
    const { plan, layoutFile, root } = await loadProject(invocation);
    if (layoutFile === undefined) throw new CommandError('The spec is given as an object, so it has no layout file.');
    const { layout } = plan.data;
    const pinned = readLayout(layoutFile);
    const shown = relative(root, layoutFile);

    if (!pinned && layout.entities.length === 0) {
      console.log('The spec has no entities, so there is nothing to pin.');
    } else if (pinned && isSameLayout(pinned, layout)) {
      console.log(`${shown} is up to date.`);
    } else if (invocation.has('check')) {
      throw new CommandError(
        `${shown} is ${pinned ? 'out of date' : 'missing'}. Run the command again without --check.`,
      );
    } else {
      writeLayout(layoutFile, layout);
      console.log(`${paint('green', 'wrote')} ${shown}`);
      if (pinned && layout.slots > pinned.slots) {
        console.log('The table gains an index. Deploy this before you add another: CloudFormation adds one at a time.');
      }
    }
    const due = layout.entities.filter(({ migrationDue }) => migrationDue).map(({ name }) => name);
    if (due.length > 0) console.log(`After you deploy, run "cdk-openapi-stack migrate" for ${due.join(', ')}.`);
    return 0;
  },
};
