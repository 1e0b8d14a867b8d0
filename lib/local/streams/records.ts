/**
 * @module A committed change as Lambda hands it to a function.
 * @see https://docs.aws.amazon.com/lambda/latest/dg/with-ddb.html
 */
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Item } from '../database/protocol';

export interface ItemChange {
  readonly before?: Item;
  readonly after?: Item;
}

export interface StreamedTable {
  readonly name: string;
  readonly streamArn: string;
  readonly region: string;
  readonly keyNames: readonly string[];
  /** Such as `NEW_AND_OLD_IMAGES`. */
  readonly viewType: string;
  readonly ttlAttribute?: string;
}

export interface StreamRecord {
  readonly eventID: string;
  readonly eventName: 'INSERT' | 'MODIFY' | 'REMOVE';
  readonly eventVersion: string;
  readonly eventSource: string;
  readonly eventSourceARN: string;
  readonly awsRegion: string;
  readonly userIdentity?: { readonly type: string; readonly principalId: string };
  readonly dynamodb: {
    readonly Keys: Item;
    readonly NewImage?: Item;
    readonly OldImage?: Item;
    readonly SequenceNumber: string;
    readonly SizeBytes: number;
    readonly StreamViewType: string;
    readonly ApproximateCreationDateTime: number;
  };
}

/** Like the real ones, these are beyond a double. */
let sequenceNumber = 10n ** 20n;

export function pickKey({ keyNames }: StreamedTable, item: Item = {}): Item {
  return Object.fromEntries(keyNames.map((name) => [name, item[name] ?? {}]));
}

/** A write that leaves an item as it was has no record. */
export function toRecord(
  table: StreamedTable,
  { before, after }: ItemChange,
  byTtl: boolean,
): StreamRecord | undefined {
  if (isDeepStrictEqual(before, after)) return undefined;
  const shown = {
    Keys: pickKey(table, after ?? before),
    ...(after && table.viewType.includes('NEW') && { NewImage: after }),
    ...(before && table.viewType.includes('OLD') && { OldImage: before }),
  };
  return {
    eventID: randomBytes(16).toString('hex'),
    eventName: !before ? 'INSERT' : after ? 'MODIFY' : 'REMOVE',
    eventVersion: '1.1',
    eventSource: 'aws:dynamodb',
    awsRegion: table.region,
    dynamodb: {
      ApproximateCreationDateTime: Math.floor(Date.now() / 1000),
      ...shown,
      SequenceNumber: String((sequenceNumber += 100n)),
      SizeBytes: Buffer.byteLength(JSON.stringify(shown)),
      StreamViewType: table.viewType,
    },
    ...(byTtl && { userIdentity: { type: 'Service', principalId: 'dynamodb.amazonaws.com' } }),
    eventSourceARN: table.streamArn,
  };
}
