/** @module What `explain` says, as data. `--json` prints it, so members may be added but never changed. */
import type { Action, DataPlan, EntityPlan } from '../../model/data/types';
import type { OperationPlan, Plan } from '../../model/plan';
import { formatDiagnostic } from '../../spec/diagnostics';
import { didYouMean } from '../../spec/suggest';
import type { EntityModel } from '../../store/model';
import type { Advice } from '../../suggest';
import { CommandError } from '../command';
import { planners } from '../../model/data/actions/kinds';
import { describeCallers, findReach } from '../../model/reach';
import { describeQueries, type QueryReport } from './queries';

export interface Report {
  readonly title: string;
  readonly version: string;
  readonly operations: readonly OperationReport[];
  readonly entities: readonly EntityReport[];
  /** How many generic indexes the table has. Zero when there is no table. */
  readonly slots: number;
  readonly warnings: readonly { readonly code: string; readonly message: string }[];
}

export interface OperationReport extends Pick<OperationPlan, 'tag' | 'servedBy'> {
  readonly name: string;
  readonly method: string;
  readonly path: string;
  readonly auth: OperationPlan['access']['auth'];
  /** A caller must be in one group of each list. */
  readonly groups?: OperationPlan['access']['groups'];
  /** What it does without a handler, or through `builtIn()` within one. */
  readonly builtIn?: Pick<Action, 'kind' | 'entity'>;
  /** What its built-in does. For one that answers 501: why, and the next step. */
  readonly reason: string;
  /** Set if it answers 501, and `suggest` would serve it. */
  readonly suggested?: true;
  /** Set if it answers 501 to some of its parameters. */
  readonly partial?: true;
  /** For a list or a count: which index serves each way of calling it. */
  readonly queries?: readonly QueryReport[];
}

type Saving = 'counts' | 'neverDeleted' | 'eventualReads';
type Shown =
  Saving | 'name' | 'key' | 'id' | 'relations' | 'collections' | 'indexes' | 'unique' | 'stamps' | 'owner' | 'shards';

export interface EntityReport extends Pick<EntityModel, Shown | 'createdOnMention' | 'memberships' | 'expires'> {
  readonly reason: string;
  /** Set if it has one item for each user. */
  readonly account?: true;
  readonly views: readonly string[];
  readonly fields: readonly string[];
  /** Who reaches its rows through built-in operations. Each is empty if nobody does. */
  readonly access: { readonly read: readonly string[]; readonly write: readonly string[] };
}

export function reportOf({ api, operations, data, warnings }: Plan, advice?: Advice): Report {
  return {
    title: api.title,
    version: api.version,
    operations: operations.map(({ operation: { name, method, path }, tag, access, servedBy, inference }) => ({
      name,
      method,
      path,
      tag,
      auth: access.auth,
      groups: access.groups.length > 0 ? access.groups : undefined,
      servedBy,
      builtIn: inference.action && describeBuiltIn(inference.action),
      reason: advice?.reasons.get(name) ?? inference.reason,
      suggested: advice?.gained.includes(name) || undefined,
      partial: servedBy === 'built-in' && inference.action?.unsupported ? true : undefined,
      queries: findQueries(inference.action, data),
    })),
    entities: data.entities.map((entity) => describeEntity(entity, operations, data)),
    slots: data.entities.length > 0 ? data.slots : 0,
    warnings: warnings.map((warning) => ({ code: warning.code, message: formatDiagnostic(warning) })),
  };
}

function describeEntity(entity: EntityPlan, operations: Plan['operations'], data: DataPlan): EntityReport {
  const { name, key, id, relations, collections, indexes, unique, stamps, createdOnMention, owner, shards } =
    entity.model;
  // The caller's own account is not among what others reach.
  const { read, write } = findReach(
    entity,
    operations.filter(({ inference }) => inference.settings?.item === undefined),
    data,
  );
  return {
    ...{ name, key, id, relations, collections, indexes, unique, stamps, createdOnMention, owner, shards },
    memberships: entity.model.memberships,
    expires: entity.model.expires,
    counts: entity.model.counts,
    neverDeleted: entity.model.neverDeleted,
    eventualReads: entity.model.eventualReads,
    account: entity.model.account ? true : undefined,
    reason: entity.reason,
    views: entity.views,
    fields: entity.fields.map((field) => field.name),
    access: { read: describeCallers(read), write: describeCallers(write) },
  };
}

function findQueries(action: Action | undefined, { entities }: DataPlan): QueryReport[] | undefined {
  const entity = entities.find(({ name }) => name === action?.entity);
  return action && entity && describeQueries(action, entity.model);
}

function describeBuiltIn({ kind, entity }: Action): OperationReport['builtIn'] {
  return { kind: planners[kind].reportedAs ?? kind, entity };
}

/** Warnings stay, since they may bear on any tag. */
export function withinTag(report: Report, tag: string): Report {
  const operations = report.operations.filter((operation) => operation.tag === tag);
  if (operations.length === 0) {
    const hint = didYouMean(tag, new Set(report.operations.map((operation) => operation.tag)));
    throw new CommandError(`No operation has "${tag}" as its first tag.${hint}`, 2);
  }
  const used = new Set(operations.map(({ builtIn }) => builtIn?.entity));
  return { ...report, operations, entities: report.entities.filter(({ name }) => used.has(name)) };
}

/** JSON itself escapes only the first 32 of the characters that a terminal may act on. */
export function jsonOf(report: Report): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(report, null, 2).replace(/(?!\n)[\p{Cc}\p{Cf}]/gu, (found) =>
    found.split('').map(escaped).join(''),
  );
}
