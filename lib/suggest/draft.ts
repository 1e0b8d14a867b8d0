/** @module Turns guesses into proposals: places each setting, and leaves out what is stated or has been rejected. */
import { isMapping } from '../model/data/settings/reader';
import type { Operation } from '../spec/api';
import { groupBy, nameRoute, type EntitySetting, type Proposal } from './proposal';
import type { Route } from './read/route';
import type { Thing } from './read/things';
import type { ActionValue, Guess } from './rules/context';

export const DECLINED = 'An earlier suggestion for it was removed from the overlay.';

/** What earlier runs and trials have shown. */
export interface Lessons {
  /** Why each proposal cannot be made, by its key. */
  readonly rejected: Map<string, string>;
  /** The parameters whose guessed meaning did not compile. */
  readonly unsupported: Map<Operation, string[]>;
}

/** A thing that is no entity yet is declared only if an operation uses it. */
export function toProposals(
  things: readonly Thing[],
  guesses: ReadonlyMap<Route, Guess>,
  settings: readonly EntitySetting[],
  { rejected }: Lessons,
): Proposal[] {
  const actions = [...guesses].map(([{ operation }, { action, why, section }]): Proposal => ({
    key: nameRoute(operation),
    section: section ?? action.entity ?? 'Other operations',
    on: operation,
    path: ['x-action'],
    value: toValue(action),
    why,
  }));
  const used = new Set(actions.map(({ section }) => section));
  const byEntity = groupBy(settings, ({ entity }) => entity);
  const entities = things.flatMap((thing): Proposal[] => {
    const { name, home, evidence, extension } = thing;
    const isUnused = evidence !== undefined && (!used.has(name) || rejected.has(name));
    // An overlay cannot add to `x-entity: true`.
    if (isUnused || (extension && !isMapping(extension.value))) return [];
    const base = { section: name, on: home };
    const fresh = [...groupBy(byEntity.get(name) ?? [], nameSetting)].flatMap(([key, [setting]]): Proposal[] =>
      setting && !rejected.has(key) && !isStated(thing, setting)
        ? [{ ...setting, ...base, key, path: ['x-entity', ...setting.path] }]
        : [],
    );
    if (evidence === undefined) return fresh;
    const isCreated =
      thing.isAccount || [...guesses.values()].some(({ action }) => action.entity === name && action.kind === 'create');
    const why = isCreated ? evidence : `${evidence} No built-in creates it, so a handler or a script must.`;
    return [{ ...base, key: name, path: ['x-entity'], value: { name, paths: 'stated' }, why }, ...fresh];
  });
  return [...entities, ...actions];
}

/** In its short form if it has one, and without the keys that say nothing. */
export function toValue({ parameters = {}, ...rest }: ActionValue): unknown {
  const all = Object.entries({ ...rest, parameters: Object.keys(parameters).length > 0 ? parameters : undefined });
  const entries = all.filter(([, value]) => value !== undefined);
  return entries.length === 1 ? rest.kind : Object.fromEntries(entries);
}

export function nameSetting({ entity, path, value }: EntitySetting): string {
  const parts =
    path[0] === 'unique' ? [...path, String(value)] : path.filter((step, at) => at > 0 || step !== 'fields');
  return [entity, ...parts].join('.');
}

export function isStated(thing: Thing | undefined, { path, value }: EntitySetting): boolean {
  const found = path.reduce<unknown>(
    (setting, key) => (isMapping(setting) && Object.hasOwn(setting, key) ? setting[key] : undefined),
    thing?.extension?.value,
  );
  return path[0] === 'unique' ? [value].flat().every((one) => [found].flat().includes(one)) : found !== undefined;
}
