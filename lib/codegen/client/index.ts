/** @module The generated entry point, which holds the client. At run time it imports nothing. */
import type { Plan } from '../../model/plan';
import { valueText } from '../types/source-text';
import { copyParts, findPart } from './library';
import { numberUse } from './numbers';
import { writeRoutes } from './routes';

const CLIENT = `/** A method for each operation. */
export type Client = { readonly [Name in keyof Operations]: MethodFor<Operations[Name]> };

/**
 * Makes a client. Nothing is requested until one of its methods is called.
 *
 * @example
 * const client = createClient({ baseUrl: 'https://api.example.com', token });
 */
export function createClient(options: ClientOptions): Client {
  return connect(routes, options) as Client;
}`;

export function indexFile(plan: Plan, schemaNames: readonly string[]): string[] {
  // A schema keeps its name.
  const hooks = [...(plan.data.entities.length > 0 ? ['BeforeWrite', 'Computed', 'OnChange'] : []), 'Middleware'];
  const serverTypes = [
    ...hooks.filter((name) => !schemaNames.includes(name)),
    ...(plan.data.entities.length > 0 ? ['Entities'] : []),
    'Handlers',
    'Store',
  ];
  const { hasInt64, floats } = numberUse(plan.api);
  const json = hasInt64
    ? { text: `const json = exactJson(${valueText(floats)});`, uses: ['exactJson'] }
    : { text: copyParts(['json']).join(''), uses: [] };
  const routes = writeRoutes(plan);
  const used = ['connect', 'MethodFor', ...routes.uses, ...json.uses];
  return [
    // The reference lets a project whose own target is older compile the client.
    `/// <reference lib="es2020" />\nimport type { Operations } from './operations.js';`,
    [
      "export type * from './schemas.js';",
      "export type * as Schemas from './schemas.js';",
      "export type * as Inputs from './inputs.js';",
      `export type { ${serverTypes.join(', ')} } from './server.js';`,
      'export type { Operations };',
    ].join('\n'),
    CLIENT,
    findPart('ApiError').text,
    routes.text,
    json.text,
    ...copyParts(used, { except: ['ApiError', 'json'] }),
  ];
}
