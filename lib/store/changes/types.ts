/** @module A change of one entity, and the record of DynamoDB Streams that it is read from. */
import type { EntityTypes } from '../types';

/**
 * What is read of a stream record. One from a Lambda event fits, and so does one from the SDK's `GetRecords`.
 *
 * @example
 * export const handler = ({ Records }: { Records: StreamRecord[] }) => Records.flatMap((one) => decodeChanges(one));
 *
 * @see https://docs.aws.amazon.com/amazondynamodb/latest/APIReference/API_streams_Record.html
 */
export interface StreamRecord {
  readonly eventID?: string;
  readonly eventName?: string;
  readonly userIdentity?: { readonly principalId?: string; readonly PrincipalId?: string };
  readonly dynamodb?: {
    readonly Keys?: object;
    readonly OldImage?: object;
    readonly NewImage?: object;
    readonly SequenceNumber?: string;
  };
}

/**
 * One create, update or delete. `before` and `after` are as stored: references are ids, and nothing is filled.
 *
 * @example
 * const wasPublished = ({ before, after }: Change<Article>) => !before?.published && after?.published;
 */
export type Change<Stored = Record<string, unknown>, Id = unknown> = ChangeDetails<Id> &
  (
    | { readonly kind: 'create'; readonly before: undefined; readonly after: Stored }
    | { readonly kind: 'update'; readonly before: Stored; readonly after: Stored }
    | { readonly kind: 'delete'; readonly before: Stored; readonly after: undefined }
  );

interface ChangeDetails<Id> {
  /** The id of the item. */
  readonly id: Id;
  /** The same each time that this change is delivered, so it serves as an idempotency key. */
  readonly changeId: string;
  /** Whether this is the delete of an item whose time ran out. */
  readonly expired: boolean;
}

/**
 * A change of any of the entities `E`. Its `entity` tells which.
 *
 * @example
 * const isNewBook = (change: EntityChange<Entities>) => change.entity === 'Book' && change.kind === 'create';
 */
export type EntityChange<E extends Record<keyof E, EntityTypes> = Record<string, EntityTypes>> = {
  [Name in keyof E]: { readonly entity: Name } & Change<
    E[Name] extends { stored: infer Stored } ? Stored : Record<string, unknown>,
    E[Name]['id']
  >;
}[keyof E];
