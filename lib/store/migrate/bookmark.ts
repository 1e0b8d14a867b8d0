/** @module Where an unfinished migration has got to. It is kept in the table, so any computer can carry on. */
import { DeleteItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { rethrow } from '../failures';
import { digest, keyOf } from '../keys';
import { FORMAT } from '../rows';
import type { Scope } from '../scope';
import { clientOf, getItems } from '../table';
import type { Attributes } from '../values';

const ADDRESS = '!migration bookmark';

/** The key to scan on from, if a run towards the same model left one. */
export async function readBookmark(scope: Scope): Promise<Attributes | undefined> {
  const bookmark = (await getItems(scope, [ADDRESS])).get(ADDRESS);
  return bookmark?.model?.S === modelDigest(scope) ? bookmark.after?.M : undefined;
}

export async function writeBookmark(scope: Scope, after: Attributes): Promise<void> {
  const Item = { ...keyOf(ADDRESS), v: { N: String(FORMAT) }, model: { S: modelDigest(scope) }, after: { M: after } };
  await clientOf(scope)
    .send(new PutItemCommand({ TableName: scope.tableName, Item }))
    .catch(rethrow);
}

export async function removeBookmark(scope: Scope): Promise<void> {
  await clientOf(scope)
    .send(new DeleteItemCommand({ TableName: scope.tableName, Key: keyOf(ADDRESS) }))
    .catch(rethrow);
}

function modelDigest({ model }: Scope): string {
  const layout = model.entities.map(({ key, indexes, relations, unique, shards }) => [
    key,
    indexes,
    relations,
    unique,
    shards,
  ]);
  return digest(JSON.stringify(layout)).toString('base64url');
}
