/** @module The generated file that opens the store outside the API's functions. */
import type { Plan } from '../../model/plan';
import { modelFor } from '../built-in';
import { valueText } from './source-text';
import { optionalImport } from './server';

const CREATE_STORE = `/**
 * Opens the table from a script or a queue consumer. \`tableName\` is the environment's \`TABLE_NAME\` unless set.
 *
 * @example
 * const store = createStore({ tableName: 'my-table' });
 */
export function createStore(options: Partial<StoreOptions> = {}): Store {
  const { process } = globalThis as { process?: { env: Record<string, string | undefined> } };
  const tableName = options.tableName ?? process?.env['TABLE_NAME'];
  if (!tableName) throw new Error('Give createStore a tableName, or set the environment variable TABLE_NAME.');
  return openStore<Entities>(model, { ...options, tableName });
}`;

const DECODE_CHANGES = `/**
 * The changes of entities that a record of the table's stream stands for. There is none for the store's bookkeeping.
 *
 * @example
 * const changes = event.Records.flatMap((record) => decodeChanges(record));
 */
export function decodeChanges(record: StreamRecord, options?: DecodeOptions): EntityChange<Entities>[] {
  return decodeRecord<Entities>(model, record, options);
}`;

export function storeFile(plan: Plan): string[] {
  const imports = [
    optionalImport("import { decodeRecord, openStore } from 'cdk-openapi-stack/store';"),
    optionalImport(
      "import type { DecodeOptions, EntityChange, StoreOptions, StreamRecord } from 'cdk-openapi-stack/store';",
    ),
    "import type { Entities, Store } from './server.js';",
  ];
  return [imports.join('\n'), CREATE_STORE, DECODE_CHANGES, `const model = ${valueText(modelFor(plan))} as const;`];
}
