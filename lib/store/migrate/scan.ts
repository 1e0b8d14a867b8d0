/** @module Pages through the items of one entity without an index. Only tools may: functions have no right to scan. */
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { entityNamed } from '../context';
import { isExpired } from '../expiry';
import { rethrow } from '../failures';
import { getContext } from '../internals';
import { ENTITY_SORT_KEY, toKey } from '../keys';
import { toRow, type Row } from '../rows';
import { getClient } from '../table';
import type { Page } from '../types';
import type { Fields } from '../values';

/** In no particular order, and whoever owns them. */
export async function scanItems(
  store: object,
  name: string,
  { limit, cursor }: { readonly limit: number; readonly cursor?: string },
): Promise<Page<Fields>> {
  const context = getContext(store);
  const entity = entityNamed(context, name);
  const rows: Row[] = [];
  let after = cursor === undefined ? undefined : toKey(cursor);
  do {
    const scan = new ScanCommand({ TableName: context.tableName, ExclusiveStartKey: after });
    const { Items = [], LastEvaluatedKey } = await getClient(context).send(scan).catch(rethrow);
    const own = Items.filter(({ sk, type }) => sk?.S === ENTITY_SORT_KEY && type?.S === entity.key);
    rows.push(...own.map((item) => toRow(entity, item)).filter((row) => !isExpired(row, Date.now())));
    after = LastEvaluatedKey;
  } while (after && rows.length <= limit);
  const page = rows.slice(0, limit);
  return { items: page.map(({ fields }) => fields), cursor: rows.length > limit ? page.at(-1)?.address : undefined };
}
