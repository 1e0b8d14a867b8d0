/** @module Who reaches the rows of each entity, and warnings where that is more than the spec seems to intend. */
import type { Diagnostics } from '../spec/diagnostics';
import type { JoinField } from '../store/model';
import type { Access } from './access/types';
import { namesASignUp } from './data/conventions/paths';
import { onlyReads, type Action, type DataPlan, type EntityPlan } from './data/types';
import type { OperationPlan } from './plan';

/** An entity that a response shows within another. */
interface JoinedEntity {
  /** Such as `Ticket.customer`. */
  readonly field: string;
  readonly entity: EntityPlan;
  readonly shown: readonly string[];
}

/** The operations that can read and write an entity through their built-ins. Handlers may reach more. */
export function findReach(
  entity: EntityPlan,
  operations: readonly OperationPlan[],
  data: DataPlan,
): { read: OperationPlan[]; write: OperationPlan[] } {
  // Signing up and in reach no account but the caller's own.
  const isAbout = ({ inference: { action } }: OperationPlan): boolean =>
    action?.entity === entity.name && !action.isAccountCall;
  const isRead = ({ inference: { action } }: OperationPlan): boolean => action !== undefined && onlyReads(action);
  const joins = (planned: OperationPlan): boolean => listJoined(planned, data).some((one) => one.entity === entity);
  const mentions = ({ inference: { action } }: OperationPlan): boolean => {
    const { relations = [] } = findEntity(data, action?.entity)?.model ?? {};
    const embedded = relations.filter(({ target, shows }) => target === entity.name && shows === 'item');
    return embedded.some(({ field }) => action?.written.includes(field));
  };
  // A private row is joined only for its owner, who is signed in.
  const { owner } = entity.model;
  const canSee = ({ access }: OperationPlan): boolean => !owner || owner.read === 'all' || access.auth === 'required';
  return {
    read: operations.filter((one) => (isAbout(one) && isRead(one)) || (joins(one) && canSee(one))),
    write: operations.filter(
      (one) => (isAbout(one) && !isRead(one)) || (entity.model.createdOnMention && mentions(one)),
    ),
  };
}

/** Names the callers of some operations, leaving out those who are among others that it names. */
export function describeCallers(operations: readonly OperationPlan[]): string[] {
  const widest: Access[] = [];
  for (const { access } of operations) {
    if (widest.some((other) => includes(other, access))) continue;
    widest.splice(0, widest.length, ...widest.filter((other) => !includes(access, other)), access);
  }
  return widest.map(describeAccess);
}

export function warnOfReach(operations: readonly OperationPlan[], data: DataPlan, diagnostics: Diagnostics): void {
  const builtIns = operations.filter(({ servedBy }) => servedBy === 'built-in');
  const hasSignUp = operations.some(
    ({ operation, inference }) =>
      inference.action?.kind === 'register' || (operation.method === 'POST' && namesASignUp(operation.path)),
  );
  const warned = new Set<string>();
  for (const planned of builtIns) {
    warnOfJoins(planned, operations, data, warned, diagnostics);
    warnOfSecret(planned, diagnostics);
  }
  for (const entity of data.entities) warnOfSharedRows(entity, builtIns, hasSignUp, diagnostics);
}

/** The store keeps private rows from other callers by itself, so only shared ones can be shown to too many. */
function warnOfJoins(
  planned: OperationPlan,
  operations: readonly OperationPlan[],
  data: DataPlan,
  warned: Set<string>,
  diagnostics: Diagnostics,
): void {
  for (const { field, entity, shown } of listJoined(planned, data).filter((one) => !warned.has(one.field))) {
    const direct = operations.filter(({ operation, inference: { action } }) =>
      action
        ? action.entity === entity.name && onlyReads(action) && !action.isAccountCall && !readsCaller(action)
        : entity.readers.includes(operation.name),
    );
    const isOnlyEmbedded = direct.length === 0 && entity.model.createdOnMention;
    const { owner } = entity.model;
    // A schema that shows an account without its email is there to be shown.
    const isProfile = entity.firstUse && !shown.includes(entity.firstUse.emailField ?? '');
    if (
      (owner && !owner.read) ||
      isProfile ||
      isOnlyEmbedded ||
      direct.some(({ access }) => includes(access, planned.access))
    )
      continue;
    const others = direct.length > 0 ? `only ${describeCallers(direct).join(' or ')} can` : 'no operation lets anyone';
    const message =
      `${planned.operation.name} shows ${entity.name} in ${field} to ${describeAccess(planned.access)}, though ${others} read ` +
      `${entity.name} directly. Protect the operation alike, show a schema with only the id there, or acknowledge this warning.`;
    warned.add(field);
    diagnostics.warn(`joinExposes:${field}`, message, planned.operation.at);
  }
}

function warnOfSecret({ operation, inference: { action } }: OperationPlan, diagnostics: Diagnostics): void {
  if (!action?.secret) return;
  const message =
    `${operation.name} stores "${action.secret}" of ${action.entity} in plain text. Leave passwords to Cognito, or ` +
    'write a handler that hashes the value and passes it on with builtIn({ body }).';
  diagnostics.warn(`plainSecret:${operation.name}`, message, operation.at);
}

function warnOfSharedRows(
  entity: EntityPlan,
  builtIns: readonly OperationPlan[],
  hasSignUp: boolean,
  diagnostics: Diagnostics,
): void {
  const { name, model, person, isShared, at } = entity;
  const own = builtIns.filter(({ inference }) => inference.action?.entity === name);
  const isWrite = ({ inference: { action } }: OperationPlan): boolean => action !== undefined && !onlyReads(action);
  // Rows that the public may write are plainly nobody's own, and have a warning of their own.
  const isPublic = own.some((one) => isWrite(one) && one.access.auth !== 'required');
  const open = own.filter(({ access }) => access.auth === 'required' && access.groups.length === 0);
  const writes = open.some(isWrite);
  const looksPersonal = person !== undefined || (hasSignUp && writes);
  if (model.owner || isShared || isPublic || open.length === 0 || !looksPersonal) return;

  const evidence = person === undefined ? 'anyone can sign up' : `"${person}" suggests that each is someone's own`;
  const message =
    `Every signed-in user can ${writes ? 'read and change' : 'read'} every ${name}, and ${evidence}. Make the rows private ` +
    'with x-entity.owner, restrict the operations with x-groups, or say that all may reach them with x-entity: true.';
  diagnostics.warn(`sharedRows:${name}`, message, at);
}

/** The entities of which an operation's response shows more than the id. */
function listJoined({ inference: { action } }: OperationPlan, data: DataPlan): JoinedEntity[] {
  const visit = (
    holder: EntityPlan | undefined,
    joins: readonly JoinField[] = [],
    view = action?.config.output.view,
  ): JoinedEntity[] =>
    joins.flatMap(({ field, from = field, select }) => {
      const { relations = [], collections = [] } = holder?.model ?? {};
      const name =
        relations.find((one) => one.field === from)?.target ?? collections.find((one) => one.field === from)?.source;
      const entity = findEntity(data, name);
      const inner = view?.fields.find((one) => one.name === field)?.view;
      const showsMore = inner?.allBut || inner?.fields.some((one) => one.name !== entity?.model.id.field);
      return entity && showsMore
        ? [
            { field: `${holder?.name}.${field}`, entity, shown: inner?.fields.map((one) => one.name) ?? [] },
            ...visit(entity, select, inner),
          ]
        : [];
    });
  return visit(findEntity(data, action?.entity), action?.config.output.joins);
}

function readsCaller({ config }: Action): boolean {
  return 'item' in config && Boolean(config.item?.isCaller);
}

function findEntity({ entities }: DataPlan, name: string | undefined): EntityPlan | undefined {
  return entities.find((entity) => entity.name === name);
}

/** Whether everyone who passes `narrow` also passes `wide`. */
function includes(wide: Access, narrow: Access): boolean {
  if (wide.auth !== 'required') return true;
  if (narrow.auth !== 'required') return false;
  const hasGroups = wide.groups.every((list) =>
    narrow.groups.some((own) => own.every((group) => list.includes(group))),
  );
  const isAdmitted = narrow.admissions.every(({ authorizer, scopes }) =>
    wide.admissions.some(
      (one) => one.authorizer.name === authorizer.name && one.scopes.every((scope) => scopes.includes(scope)),
    ),
  );
  return hasGroups && isAdmitted;
}

function describeAccess({ auth, groups, admissions }: Access): string {
  if (auth !== 'required') return 'anyone';
  const who =
    groups.length > 0 ? `members of ${groups.map((list) => list.join(' or ')).join(' and of ')}` : 'any signed-in user';
  const scopes = admissions.map((admission) => admission.scopes.join(' and '));
  return scopes.every(Boolean) ? `${who} with the scope ${[...new Set(scopes)].join(' or ')}` : who;
}
