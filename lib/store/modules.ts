/** @module Runs the user's entity modules. */
import { AsyncLocalStorage } from 'node:async_hooks';
import type { StoreContext } from './context';
import type { Modules } from './features';
import type { EntityModel } from './model';
import { storeIn } from './open';
import { getField, setField, type Fields } from './values';

type Hook = (context: never) => unknown;

export interface EntityModule {
  readonly beforeWrite?: Hook;
  readonly computed?: object;
  /** The store never calls it: the table's stream does. */
  readonly onChange?: Hook;
}

/** Set while a computed field is worked out. What it reads comes without computed fields, or it might never end. */
const computing = new AsyncLocalStorage<true>();

/** @param modules By the name of the entity. */
export function useModules(modules: Readonly<Record<string, EntityModule>>): Modules {
  const findModule = ({ name }: EntityModel): EntityModule => {
    const module = getField(modules, name) as EntityModule | undefined;
    if (module) return module;
    throw new Error(`${name} has an entity module. Pass it on: createStore({ entities: { ${name} } }).`);
  };
  const call = (hook: unknown, context: StoreContext, members: object): unknown => {
    const store = storeIn({ ...context, beforeCommit: undefined });
    return (hook as (context: object) => unknown)({ ...members, user: context.caller, store });
  };

  return {
    async beforeWrite(context, entity, before, after) {
      const members = { before: structuredClone(before), after: structuredClone(after) };
      return (await call(findModule(entity).beforeWrite, context, members)) ?? members.after;
    },
    async fill({ context }, items) {
      if (computing.getStore()) return;
      const jobs = items.flatMap(({ row: { entity, fields: stored }, shown, fields }) => {
        const computed =
          entity.virtual?.filter(({ field, kind }) => kind === 'computed' && fields.includes(field)) ?? [];
        // It is given the stored fields, so its result does not depend on what the response joins.
        return computed.map(async ({ field }) => {
          const compute = getField(findModule(entity).computed as Fields, field);
          const item = structuredClone(stored);
          setField(shown, field, await computing.run(true, () => call(compute, context, { item })));
        });
      });
      await Promise.all(jobs);
    },
  };
}
