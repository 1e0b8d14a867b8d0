/** @module What conditions and responses should say of a row, worked out apart from the store's own matcher. */
import { ok } from 'node:assert/strict';
import type { Output, Template } from '../../lib/runtime/built-ins/types';
import type { Operator, ValueSource } from '../../lib/store/model';
import { pick, type Answer, type Item, type User } from './http';
import type { Row } from './table';
import { nameUser, type Trial } from './trial';

const TIME = /^\d{4}-\d\d-\d\d(T|$)/;

/** Numbers by size, times by the instant, and all else as text. */
export function compare(a: unknown, b: unknown): number {
  const [x, y] = [String(a), String(b)];
  if (typeof a === 'number' || typeof b === 'number') return x === y ? 0 : Number(a) - Number(b);
  if (TIME.test(x) && TIME.test(y)) return Date.parse(x) - Date.parse(y);
  return x === y ? 0 : x < y ? -1 : 1;
}

export function holds(held: readonly unknown[], operator: Operator, wanted: readonly unknown[]): boolean {
  const some = (test: (value: unknown, given: unknown) => boolean): boolean =>
    held.some((value) => wanted.some((given) => test(value, given)));
  switch (operator) {
    case 'eq':
      return held.length === 0 ? wanted.includes(null) : some((value, given) => compare(value, given) === 0);
    case 'ne':
      return !holds(held, 'eq', wanted);
    case 'gt':
      return some((value, given) => compare(value, given) > 0);
    case 'gte':
      return some((value, given) => compare(value, given) >= 0);
    case 'lt':
      return some((value, given) => compare(value, given) < 0);
    case 'lte':
      return some((value, given) => compare(value, given) <= 0);
    case 'prefix':
      return some((value, given) => String(value).startsWith(String(given)));
    case 'contains':
      return some((value, given) => String(value).includes(String(given)));
  }
}

export function resolveSource(source: ValueSource, user: User): unknown {
  if (source.from === undefined) return source.value;
  if (source.from !== 'now') return nameUser(user, source.from === 'account');
  if (source.format === 'epoch-millis') return Date.now();
  if (source.format === 'epoch-seconds') return Math.floor(Date.now() / 1000);
  return new Date().toISOString().slice(0, source.format === 'date' ? 10 : undefined);
}

/** What a row holds under a field, a membership, or a path through a reference such as `authorId.followers`. */
export async function readValues(trial: Trial, row: Row, path: string): Promise<unknown[]> {
  if (row.model.memberships?.some(({ name }) => name === path)) return trial.table.listMembers(row, path);
  const [target, rest] = await followPath(trial, row, path);
  if (rest !== undefined) return target ? readValues(trial, target, rest) : [];
  return [row.fields[path] ?? []].flat();
}

/** For a path through a reference: the row that it leads to, and the rest of the path. */
export async function followPath({ table }: Trial, row: Row, path: string): Promise<[Row?, string?]> {
  const relation = row.model.relations.find(({ field }) => path.startsWith(`${field}.`));
  if (relation === undefined) return [];
  const [id] = [row.fields[relation.field] ?? []].flat();
  return [id === undefined ? undefined : await table.get(relation.target, id), path.slice(relation.field.length + 1)];
}

export function readContent({ body }: Output, answer: Answer): unknown {
  return pick(body, answer.body, (part) => 'content' in part);
}

/** What a body shows of an item, where its template spreads the fields among other values. */
export function readFields(template: Template | undefined, body: unknown): Item {
  if (template === undefined || body === undefined || body === null) return {};
  if ('content' in template) return { ...(body as Item) };
  if ('field' in template) return { [template.field]: body };
  const members = 'members' in template ? template.members : [];
  return Object.assign({}, ...members.map(([name, member]) => readFields(member, (body as Item)[name]))) as Item;
}

/** The fields in which two accounts of one item differ. Objects are left out, since views show different parts. */
export function listDifferences(shown: Item, stored: Item): string[] {
  const isPlain = (value: unknown): boolean => [value].flat().every((part) => part != null && typeof part !== 'object');
  const isSame = (a: unknown[], b: unknown[]): boolean =>
    a.length === b.length && a.every((value, index) => compare(value, b[index]) === 0);
  return Object.keys(shown).filter((field) => {
    const [a, b] = [shown[field], stored[field]];
    return isPlain(a) && isPlain(b) && !isSame([a].flat(), [b].flat());
  });
}

/** The response must show each stored value that its schema has a place for, and show it right. */
export function expectShown(output: Output, answer: Answer, row: Row, shown = readContent(output, answer)): void {
  const item = (shown ?? readFields(output.body, answer.body)) as Item;
  const places = shown === undefined ? [] : (output.view?.fields ?? []);
  const missing = places.filter(({ name }) => row.fields[name] != null && item[name] === undefined);
  const wrong = [...missing.map(({ name }) => name), ...listDifferences(item, row.fields)];
  ok(wrong.length === 0, `The response does not show the stored ${wrong.join(', ')}: ${answer.summary}`);
}
