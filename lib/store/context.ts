/** @module What one store acts on, and for whom. */
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { StoreError } from './errors';
import type { DataModel, EntityModel, RelationModel } from './model';
import type { Caller } from './types';
import { getField, type Fields } from './values';

export interface Table {
  readonly tableName: string;
  /** Absent for the default client. */
  readonly client?: DynamoDBClient;
  readonly signal?: Pick<AbortSignal, 'throwIfAborted'>;
}

export interface StoreContext extends Table {
  readonly model: DataModel;
  readonly caller?: Caller;
  readonly unrestricted?: boolean;
  /** Lifts the caller's limits for the account entity alone. */
  readonly managesAccounts?: boolean;
  /** Set in a call that writes nothing. */
  readonly onlyReads?: boolean;
  /** See `getFeatures`. */
  readonly features?: object;
  /** Runs last in each attempt at a single write, and may add one item to its commit. */
  readonly beforeCommit?: (work: never, result: unknown) => Promise<void>;
}

/** A relation, seen from its target. */
export interface Incoming {
  readonly source: EntityModel;
  readonly relation: RelationModel;
}

export function entityNamed({ model }: StoreContext, name: string): EntityModel {
  const entity = model.entities.find((candidate) => candidate.name === name);
  if (!entity) throw new Error(`The data model has no entity named ${name}.`);
  return entity;
}

export function relationAt(entity: EntityModel, field: string): RelationModel | undefined {
  return entity.relations.find((relation) => relation.field === field);
}

/** The relations that have a say when an item of `target` is deleted. */
export function rulesOn({ model }: StoreContext, target: EntityModel): Incoming[] {
  return model.entities.flatMap((source) =>
    source.relations
      .filter((relation) => relation.target === target.name && relation.onDelete !== 'keep')
      .map((relation) => ({ source, relation })),
  );
}

/** Whether each element of the field stands in an index by itself. */
export function isArrayKey(entity: EntityModel, field: string): boolean {
  return Boolean(relationAt(entity, field)?.many ?? entity.arrays?.includes(field));
}

/** Whether the caller is held to their own rows of this entity. */
export function isLimitedToOwner(
  { caller, unrestricted, managesAccounts }: StoreContext,
  { owner, account }: EntityModel,
  use: 'read' | 'write' = 'read',
): boolean {
  if (!owner || unrestricted || (account && managesAccounts) || (use === 'read' && owner.read === 'all')) return false;
  return !owner.groups.some((group) => caller?.groups.includes(group));
}

export function canSee(context: StoreContext, entity: EntityModel, fields: Fields): boolean {
  return !isLimitedToOwner(context, entity) || isOwnedByCaller(context, entity, fields);
}

export function checkCanWrite(context: StoreContext, entity: EntityModel, fields: Fields): void {
  checkCaller(context, entity, 'write');
  if (!isLimitedToOwner(context, entity, 'write') || isOwnedByCaller(context, entity, fields)) return;
  throw new StoreError('forbidden', `Only its ${entity.account ? 'holder' : 'owner'} can change this ${entity.name}.`);
}

export function checkCaller(context: StoreContext, entity: EntityModel, use: 'read' | 'write' = 'read'): void {
  if (!isLimitedToOwner(context, entity, use) || nameCaller(context, entity.owner?.byAccount) !== undefined) return;
  const rule = entity.owner?.read === 'all' ? 'can be changed only by' : 'is private to';
  throw unknownCaller(context, `Each ${entity.name} ${rule} its owner`);
}

/** What stands for the caller in stored data: the id of their account, or their `sub`. */
export function nameCaller({ caller }: StoreContext, byAccount: unknown): string | number | undefined {
  return byAccount ? caller?.accountId : caller?.sub || undefined;
}

export function unknownCaller({ caller }: StoreContext, need: string): StoreError {
  return caller?.sub
    ? new StoreError('forbidden', `${need}, and the caller has no account.`)
    : new StoreError('noCaller', `${need}, and nobody is signed in.`);
}

function isOwnedByCaller(context: StoreContext, { owner }: EntityModel, fields: Fields): boolean {
  const caller = nameCaller(context, owner?.byAccount);
  return owner !== undefined && caller !== undefined && getField(fields, owner.field) === caller;
}
