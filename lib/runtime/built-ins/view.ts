/** @module Cuts a value down to what a schema shows of it. */
import type { View } from './types';
import { isItem, own, type Item } from './values';

export function project(item: Item, view: View): Item {
  const entries: [string, unknown][] = [];
  for (const { name, nullable, fallback, view: inner } of view.fields) {
    const held = own(item, name);
    const value = held === undefined || (held === null && !nullable) ? fallback : held;
    if (value !== undefined) entries.push([name, inner ? projectAny(value, inner) : value]);
  }
  const { allBut } = view;
  if (allBut) {
    const isOther = (key: string): boolean => !allBut.includes(key) && !view.fields.some(({ name }) => name === key);
    entries.push(...Object.entries(item).filter(([key]) => isOther(key)));
  }
  return Object.fromEntries(entries);
}

function projectAny(value: unknown, view: View): unknown {
  if (Array.isArray(value)) return value.map((element) => projectAny(element, view));
  return isItem(value) ? project(value, view) : value;
}
