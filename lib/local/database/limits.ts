/** @module Limits of the service that dynalite misses, or measures in characters instead of bytes. */
import { sizeInCharacters } from './dynalite';
import { invalid, type AttributeValue, type Item, type Message, type TableDefinition } from './protocol';

const MAX_ITEM_BYTES = 400 * 1024;
const MAX_EXPRESSION_BYTES = 4096;
const MAX_NESTING = 32;
const MAX_KEY_BYTES: Readonly<Record<string, number>> = { HASH: 2048, RANGE: 1024 };

export function itemBytes(item: Item | undefined): number {
  if (!item) return 0;
  // JSON adds only ASCII, so the difference is what the item's own text takes beyond one byte a character.
  const json = JSON.stringify(item);
  return sizeInCharacters(item) + Buffer.byteLength(json) - json.length;
}

export function checkExpressions(input: Message): void {
  for (const [name, value] of Object.entries(input)) {
    if (name.endsWith('Expression') && typeof value === 'string' && Buffer.byteLength(value) > MAX_EXPRESSION_BYTES) {
      throw invalid(`Invalid ${name}: Expression size has exceeded the maximum allowed size`);
    }
  }
}

export function checkItem(item: Item, table: TableDefinition): void {
  if (itemBytes(item) > MAX_ITEM_BYTES) throw invalid('Item size has exceeded the maximum allowed size');
  if (nesting({ M: item }) - 1 > MAX_NESTING) throw invalid('Nesting Levels have exceeded supported limits');
  const keyed = [table, ...(table.GlobalSecondaryIndexes ?? []), ...(table.LocalSecondaryIndexes ?? [])];
  for (const { AttributeName, KeyType } of keyed.flatMap(({ KeySchema }) => KeySchema)) {
    const { S, B } = item[AttributeName] ?? {};
    const value = S ?? B;
    if (value === undefined) continue;
    const bytes = Buffer.byteLength(value, S === undefined ? 'base64' : 'utf8');
    if (bytes === 0 || bytes > MAX_KEY_BYTES[KeyType]!) {
      throw invalid(
        'One or more parameter values are not valid. ' +
          `The key attribute ${AttributeName} must hold from 1 to ${MAX_KEY_BYTES[KeyType]} bytes`,
      );
    }
  }
}

function nesting({ M, L }: AttributeValue): number {
  const children = L ?? Object.values(M ?? {});
  return 1 + children.reduce((deepest, child) => Math.max(deepest, nesting(child)), 0);
}
