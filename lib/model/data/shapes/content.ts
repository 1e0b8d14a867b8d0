/** @module Finds the item, or the items, in a body that is stated to be about a known entity. */
import { ITEM_HOLDER, LIST_HOLDER } from '../conventions/envelopes';
import { noun, plain } from '../conventions/names';
import type { Payload } from './payload';
import { isRecord, isUnspecified, type Shape } from './shape';

/** As deep as `data.page.content`. */
const MAX_DEPTH = 3;

/** What is known of the entity before its views are. */
export interface Sought {
  readonly subject: string;
  readonly main: Shape;
}

/** A body, or a part of it, that may be the content. */
export interface Place {
  readonly path: readonly string[];
  readonly shape: Shape;
}

/** Some generators describe one item as an array. */
export function findItem(body: Shape, sought: Sought): Payload | undefined {
  const places = listPlaces(body, sought.subject);
  const best = chooseClosest(
    places.filter(({ path, shape }) => path.length === 0 || shape.type !== 'array'),
    sought.main,
  );
  if (best) return { body, path: best.path, item: best.shape.element, inArray: best.shape.type === 'array' };
  const [open] = places.filter(({ path, shape }) => path.length > 0 && isUntyped(shape));
  return open && { body, path: open.path, item: sought.main, isUntyped: true };
}

export function findItems(body: Shape, sought: Sought): Payload | undefined {
  const places = listPlaces(body, sought.subject);
  const arrays = places.filter(({ shape }) => shape.type === 'array');
  const best = chooseClosest(arrays, sought.main);
  if (best) return { body, path: best.path, item: best.shape.element };
  const open =
    arrays.find(({ shape }) => isUntyped(shape.element)) ??
    places.find(({ path, shape }) => path.length > 0 && shape.type === undefined && isUntyped(shape));
  return open && { body, path: open.path, item: sought.main, isUntyped: true };
}

/** The body itself, and what it holds under a name such as `data` or that of the entity, the outermost first. */
export function listPlaces(body: Shape, subject: string): Place[] {
  const places: Place[] = [{ path: [], shape: body }];
  for (const { path, shape } of places) {
    if (path.length >= MAX_DEPTH || shape.properties.has('id')) continue;
    for (const { name, shape: inner } of shape.properties.values()) {
      if (namesContent(name, subject)) places.push({ path: [...path, name], shape: inner });
    }
  }
  return places;
}

function namesContent(name: string, subject: string): boolean {
  const word = noun(plain(name).replace(/(?<=.)(list|dtos?|data|info|details?)$/, ''));
  return (
    ITEM_HOLDER.test(plain(name)) ||
    LIST_HOLDER.test(noun(name)) ||
    /^(body|object|obj|model|page|resultobj|responsedata|returndata)$/.test(plain(name)) ||
    (word !== '' && noun(subject).endsWith(word))
  );
}

/** The record that shares the most with the main view, if that is at least half of either. */
function chooseClosest(places: readonly Place[], main: Shape): Place | undefined {
  const scored = places.flatMap((place) => {
    const { properties } = place.shape.element;
    const shared = [...properties.keys()].filter((name) => main.properties.has(name)).length;
    const isClose = shared > 0 && shared * 2 >= Math.min(properties.size, main.properties.size);
    return isRecord(place.shape.element) && isClose ? [{ place, shared }] : [];
  });
  return scored.sort((a, b) => b.shared - a.shared)[0]?.place;
}

function isUntyped(shape: Shape): boolean {
  return shape.properties.size === 0 && isUnspecified(shape);
}
