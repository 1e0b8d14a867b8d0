/** @module The entry point of the function that reads the table's stream. */
import type { Plan } from '../model/plan';
import { openStoreSource } from './built-in';
import { ModuleSource, objectSource } from './validators/module-source';

/** The source of `index.js`, which exports `handler`. */
export function changesEntry(plan: Plan): string {
  const source = new ModuleSource();
  const hooks = plan.data.entities.map(
    ({ name, onChange }) => [name, onChange && source.imports.from(onChange, 'onChange')] as const,
  );
  const service = objectSource({ hooks: objectSource(hooks), openStore: openStoreSource(plan, undefined, source) });
  return source.finish(`export const handler = ${source.call('changes', 'serveChanges', service)};`);
}
