/** @module Which schemas show the account. They are seen without their passwords and tokens, which are never stored. */
import { planners } from '../actions/kinds';
import { isReceipt } from '../conventions/fields';
import { noun } from '../conventions/names';
import type { Endpoint } from '../endpoint';
import { findExtension, listInputs, listViews, type Candidate } from '../infer/discover';
import { resembles } from '../infer/resources';
import type { ActionSettings } from '../settings/action';
import { isMapping } from '../settings/reader';
import { isRecord, type Property, type Shape } from '../shapes/shape';
import { locateContent } from '../stated-paths';
import { isCredential, isIncidental, namesAnEmail, type FieldRoles } from './names';

type Stated = ReadonlyMap<Endpoint, ActionSettings | undefined>;

export interface AccountViews {
  readonly views: readonly Shape[];
  readonly inputs: readonly Shape[];
  /** What `x-action.fields` says in any of its operations. */
  readonly roles: FieldRoles;
}

export function isAccountSchema({ schema: { entity } }: Shape): boolean {
  return isMapping(entity?.value) && entity.value.account === true;
}

/** Whether an operation is about the caller or the pool, so that its path says nothing of any collection. */
export function isAboutCaller(settings: ActionSettings | undefined): boolean {
  return settings !== undefined && (settings.item !== undefined || planners[settings.kind].target === 'pool');
}

/** Gives the account the views of the operations that are stated to act on it, and of what only looked like another entity. */
export function withAccountViews(candidates: readonly Candidate[], stated: Stated): Candidate[] {
  const account = candidates.find((candidate) =>
    [...listViews(candidate), ...listInputs(candidate)].some(isAccountSchema),
  );
  if (!account) return [...candidates];
  const setting = findExtension(account)?.value;
  const names = [account.subject, account.main.name, isMapping(setting) && setting.name].filter(Boolean);
  const own = [...stated].flatMap(([endpoint, settings]) =>
    settings && (isAboutCaller(settings) || names.includes(settings.entity)) ? [{ endpoint, settings }] : [],
  );

  const shown = own.flatMap(({ endpoint, settings }) => {
    if (planners[settings.kind].target === 'pool') return [];
    const { listed, returned } = locateContent(endpoint, settings, account);
    const view = (listed ?? returned)?.item;
    return view && resembles(view, account.main) && !isReceipt(view) ? [view] : [];
  });
  const sent = own.flatMap(({ endpoint, settings: { kind } }) => {
    const body = kind === 'register' || kind === 'patch' || kind === 'replace' ? endpoint.requestBody : undefined;
    return body && isRecord(body) ? [findWrapper(body, account.main)?.shape ?? body] : [];
  });
  const twins = candidates.filter(
    (other) =>
      !findExtension(other) &&
      (noun(other.subject) === noun(account.subject) || shown.some(({ origin }) => origin === other.main.origin)),
  );

  const roles = Object.fromEntries(own.flatMap(({ settings }) => Object.entries(settings.fields ?? {})));
  const hasEmail = [...account.main.properties.values()].some(namesAnEmail);
  const isShown = (property: Property): boolean => !isCredential(property, roles);
  const isStored = (property: Property): boolean =>
    isShown(property) &&
    (account.main.properties.has(property.name) ||
      !(roles[property.name] === false || isIncidental(property.name) || (hasEmail && namesAnEmail(property))));
  const all = [account, ...twins];
  const views = [...all.flatMap(listViews), ...shown].map((view) => keepProperties(view, isShown));
  const inputs = [...all.flatMap(listInputs), ...sent].map((input) => keepProperties(input, isStored));
  const merged = {
    ...account,
    main: keepProperties(account.main, isShown),
    resources: all.flatMap(({ resources }) => resources),
    accountViews: { views, inputs, roles },
  };
  return candidates.filter((one) => !twins.includes(one)).map((one) => (one === account ? merged : one));
}

/** The one object in a body such as `{ user: { … } }`, unless that is a field of the account. */
export function findWrapper(body: Shape, main: Shape | undefined): Property | undefined {
  const [held, ...others] = [...body.properties.values()].filter((one) => isRecord(one.shape) || !isCredential(one));
  return held && others.length === 0 && isRecord(held.shape) && !main?.properties.has(held.name) ? held : undefined;
}

/** It keeps its origin, and so still counts as the same view. */
export function keepProperties(shape: Shape, test: (property: Property) => boolean): Shape {
  const properties = new Map([...shape.properties].filter(([, property]) => test(property)));
  const kept = { ...shape, properties };
  return Object.assign(kept, { element: kept });
}
