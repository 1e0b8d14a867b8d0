/** @module What an operation's method and path say that it does, and to which entity. */
import { pathShape, type Endpoint, type Segment } from '../endpoint';
import { isEverSent, type Entities, type Entity } from '../entities/entity';
import { isMountPoint, namesAnAction, namesAPerson, namesTheCaller, secretIn } from '../shapes/meanings';
import { isPlural, plain, words } from '../shapes/names';
import type { Action } from '../types';
import { refuse } from './refusal';

export interface Intent {
  readonly kind: Action['kind'];
  readonly entity: Entity;
  /** The path up to the collection's name. */
  readonly collection: readonly Segment[];
  /** The path parameter that names the item. */
  readonly key?: string;
  /** Whether the path promises a filter, as `/books/findByGenre` does. */
  readonly needsFilter?: boolean;
  /** Set by `x-action`: the field that a parameter is of, or `false` for one to ignore. */
  readonly stated?: ReadonlyMap<string, string | false>;
}

export function intentOf(endpoint: Endpoint, entities: Entities): Intent {
  const intent = finderOf(endpoint, entities) ?? plainIntentOf(endpoint, entities);
  const { entity } = intent;
  if (entity.secret !== undefined) refuse(`${entity.name} holds a secret ("${entity.secret}").`);
  checkPrefix(intent, entities);

  // Serving such items to all who can sign in would be the worst of wrong guesses.
  const person = [...entity.fields.values()].find(
    ({ name, required }) =>
      required &&
      namesAPerson(name) &&
      name !== entity.id.field &&
      !isEverSent(entity, name) &&
      !entity.parents.has(name),
  );
  if (person && !entity.settings && !entity.owner) {
    refuse(
      `No request sets "${person.name}", so each ${entity.name} may belong to its creator. ` +
        'Say so with x-entity.owner, or that all may reach it with x-entity: true.',
    );
  }
  return intent;
}

function plainIntentOf(endpoint: Endpoint, entities: Entities): Intent {
  const { operation, collection, key, listed, sent } = endpoint;
  const entity = entities.at(pathShape(collection)) ?? refuse(whyNoEntity(endpoint, entities));
  const on = (kind: Intent['kind']): Intent => ({ kind, entity, collection, key });
  const { method } = operation;
  const isHome = entity.homes.some(({ create }) => create === endpoint);
  if (method === 'PUT' || method === 'PATCH') {
    if (key === undefined && !sent?.item.properties.has(entity.id.field)) {
      refuse(`Neither its path nor its body says which ${entity.name} is meant.`);
    }
    return on(method === 'PUT' ? 'replace' : 'patch');
  }
  if (key !== undefined) {
    if (method === 'DELETE') return on('delete');
    if (method === 'GET' && !listed) return on('read');
  } else if (method === 'GET' && listed) return on('list');
  else if (method === 'POST' && (isHome || !namesAnAction(collection.at(-1)?.text ?? ''))) return on('create');
  const what = key !== undefined ? `one ${entity.name}` : `the collection of ${entity.name}`;
  return refuse(`${method} on ${what} has no fixed meaning${method === 'GET' ? ' with this response' : ''}.`);
}

/** `/books/findByGenre`, `/books/by-genre/{genre}` and `/books/genre/{genre}` are lists of `/books`. */
function finderOf({ operation, collection, key, listed }: Endpoint, entities: Entities): Intent | undefined {
  const base = collection.slice(0, -1);
  const entity = entities.at(pathShape(base));
  const last = collection.at(-1);
  if (operation.method !== 'GET' || !listed || !entity || !last || entities.at(pathShape(collection))) return undefined;
  const parts = words(last.text).filter((word, position) => position > 0 || !/^(find|get|list|filter)$/.test(word));
  const isBy = parts[0] === 'by';
  const isFinder = key === undefined ? isBy : isBy || plain(key).startsWith(plain(last.text));
  const isAll = key === undefined && /^(all|list|getall|findall|listall)$/.test(plain(last.text));
  return isFinder || isAll ? { kind: 'list', entity, collection: base, needsFilter: isFinder } : undefined;
}

/** `/archived/books` and `/me/books` do not hold the items of `/books`. */
function checkPrefix({ entity, collection }: Intent, entities: Entities): void {
  if (collection.some(({ text, parameter }) => parameter === undefined && text.includes('{'))) {
    refuse('A segment of its path mixes a parameter with other text.');
  }
  const caller = collection
    .slice(0, -1)
    .find(({ text }, position) => namesTheCaller(text) && !collection[position + 1]!.parameter);
  if (caller) {
    if (entity.owner?.groups.length === 0) return;
    refuse(
      `"${caller.text}" in its path seems to mean the caller, and ${entity.name} is not private to its owner alone.`,
    );
  }

  const prefix = prefixOf(collection);
  if (prefix === '' || prefix === homePrefix(entity)) return;
  if (entity.homes.length === 0) {
    // With no home of its own, it lies beside an entity that refers to it, or just beneath that one's collection.
    const holders = entities.all.filter(({ relations }) =>
      [...relations.values()].some(({ target }) => target === entity.name),
    );
    const above = entities.at(pathShape(collection.slice(0, -1)));
    if (holders.some((holder) => holder === above || homePrefix(holder) === prefix)) return;
    if (entity.settings && entity.resources.every(({ segments }) => prefixOf(segments) === prefix)) return;
  }
  refuse(`"${prefix}" in its path may select only some of ${entity.name}.`);
}

function homePrefix({ homes }: Entity): string | undefined {
  return homes.map(({ segments }) => prefixOf(segments)).sort((a, b) => a.length - b.length)[0];
}

/** The fixed segments that neither mount the API nor name a collection. */
function prefixOf(collection: readonly Segment[]): string {
  return collection
    .slice(0, -1)
    .filter(
      ({ text, parameter }, position) => !parameter && !collection[position + 1]!.parameter && !isMountPoint(text),
    )
    .map(({ text }) => text)
    .join('/');
}

function whyNoEntity({ collection, key, listed, returned, sent }: Endpoint, entities: Entities): string {
  const name = collection.at(-1)?.text ?? '/';
  const view = (listed ?? returned ?? sent)?.item;
  const shown = view && entities.shownAs(view);
  if (name.startsWith(':')) return `"${name}" is fixed text. A parameter is written {${name.slice(1)}}.`;
  if (namesAnAction(name)) return `"${name}" asks for something to be done, not for items to be stored or read.`;
  if (shown) return `What "${name}" means for ${shown.name} is not known.`;
  if (!view || (key === undefined && !listed && !isPlural(name))) return `No entity is known to be at "${name}".`;
  const secret = secretIn(view) ?? (sent && secretIn(sent.item));
  if (secret !== undefined) return `It handles a secret ("${secret}").`;
  if (view.schema.entity) return 'Its schema has x-entity: false.';
  return (
    `${view.name ?? 'What it carries'} is not an entity: that takes an id, a POST that creates it and a path that ` +
    'reads it, or x-entity.'
  );
}
