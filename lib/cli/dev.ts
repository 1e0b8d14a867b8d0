/** @module The `dev` command. */
import type { Command } from './command';
import { DEFAULT_INSPECT_PORT, DEFAULT_PORT, readOptions } from './dev/options';
import { runSession } from './dev/session';
import { projectFlags } from './project';

export const command: Command = {
  usage: '[spec]',
  description:
    'Serves the API on this computer from its real template and bundles, with a home page and Swagger UI, and reloads ' +
    'it on each change.',
  flags: {
    port: { value: 'number', description: `The port, or 0 for a free one. Default: ${DEFAULT_PORT}` },
    host: { value: 'address', description: 'The address to listen on, such as 0.0.0.0. Default: 127.0.0.1' },
    suggest: { description: 'Serve what "suggest" would add too, with data of its own and without writing any file' },
    reset: { description: 'Start with an empty database and no users' },
    seed: { value: 'file', description: 'The script that fills an empty table. Default: seed.ts, if that exists' },
    env: { value: 'file', description: 'Local values of variables and secrets. Default: .env, if that exists' },
    'allow-hosts': {
      value: 'hosts',
      isList: true,
      description: 'Other computers that functions may call, with commas between',
    },
    inspect: { description: 'Let a debugger attach to the functions, which then have no timeout' },
    'inspect-port': { value: 'number', description: `The port for the debugger. Default: ${DEFAULT_INSPECT_PORT}` },
    'dynamodb-endpoint': { value: 'url', description: 'Keep the data in another DynamoDB-compatible engine' },
    json: { description: 'Once ready, print the URL, a token and the table as one line of JSON. Logs go to stderr' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['dev', 'dev openapi.yaml --port 8080', 'dev --reset', 'dev --stack Prod/Api --inspect'],

  async run(invocation) {
    await runSession(invocation, readOptions(invocation));
    return 0;
  },
};
