/** @module Rules for whose the items of an entity are. In doubt they are private. */
import { idStem, noun, plain, singular, words } from '../../model/data/conventions/names';
import { isEverSent, type Entity } from '../../model/data/entities/entity';
import { stripVerbs, toNoun, type Route } from '../read/route';
import { PERSONAL_THING, PRIVATE_THING, PUBLISHED_THING, REFERENCE_THING, USER_THING } from '../vocabulary';
import type { Context } from './context';

export const ADMIN_GROUP = 'admin';

export interface Ownership {
  /** The fields that could hold the owner, the likeliest first. One may be in no schema. */
  readonly fields: readonly string[];
  readonly isReadByAll: boolean;
  readonly evidence: string;
}

const PERSON = /^(user|owner|author|creator|createdby|postedby|addedby)(user)?(id|uuid|sub)?$/;
/** These mean the caller only where no request sets them. */
const ROLE = /^(customer|student|patient|member|buyer|seller|sender|reporter|requester|organi[sz]er|host|reviewer)id$/;
const OWN = /\b(your own|their own|own|my|(current|authenticated|logged[ -]in|signed[ -]in) user'?s?)\b/;

/** `routes` are the operations on the entity. Gives nothing if its items seem to be nobody's own. */
export function guessOwnership(entity: Entity, routes: readonly Route[], context: Context): Ownership | undefined {
  const { app } = context;
  const name = singular(words(entity.name).at(-1) ?? '');
  if (entity.account || USER_THING.test(noun(entity.name))) return undefined;
  const isSignedIn = ({ operation }: Route): boolean => !app.isOpen(operation) || app.omitsSecurity !== undefined;
  const creates = routes.filter(({ operation }) =>
    entity.createPaths.some(({ create }) => create?.operation === operation),
  );
  const reads = routes.filter(({ operation }) => operation.method === 'GET');
  const people = [...entity.fields.values()].filter((field) => namesUser(field.name, entity, context));
  const unsent = people.find((field) => !isEverSent(entity, field.name) && !entity.parents.has(field.name));
  const isOpen = creates.length > 0 ? !creates.every(isSignedIn) : !routes.some(isSignedIn);
  if ((isOpen && !unsent?.required) || routes.length === 0 || (creates.length === 0 && people.length === 0))
    return undefined;

  const isPublished = PUBLISHED_THING.test(name);
  const isReadByAll = isPublished || (!isOpen && !reads.every(isSignedIn));
  const found = (evidence: string): Ownership => {
    const fields = [...(unsent ? [unsent] : people).map((field) => field.name), 'ownerId'];
    return { fields, isReadByAll, evidence };
  };
  const isCollection = (parts: Route['parts']): boolean => {
    const last = stripVerbs(parts.findLast(({ parameter }) => !parameter)?.words ?? []);
    return last.length === 0 || noun(entity.name).includes(toNoun(last));
  };
  if (unsent) return found(`No request sets "${unsent.name}"`);
  const says = routes.find(
    ({ text, parts }) =>
      (OWN.test(text) && !REFERENCE_THING.test(name) && isCollection(parts)) ||
      parts.some((part) => part.words.some((word) => /^(my|mine|me)$/.test(word))),
  );
  if (says) return found(`${says.operation.method} ${says.operation.path} speaks of the caller's own`);
  const [sent] = people;
  if (sent && isAssignment(entity)) return undefined;
  if (sent && (app.signUp || isPublished || (app.declaresSecurity && !/^user/i.test(sent.name))))
    return found(`A request could name anyone in "${sent.name}"`);
  if (isPublished) return found('It sounds like something that a user writes');
  if (isReadByAll || entity.parents.size > 0) return undefined;
  const needed = [...entity.relations.values()].find(({ field, target }) => {
    const { owner, account } = context.entities.get(target);
    return entity.fields.get(field)?.required && owner && !owner.read && !account;
  });
  if (needed) return found(`It cannot be without a private ${needed.target}`);
  const names = words(entity.name).map(singular);
  if (
    names.some((word) => PRIVATE_THING.test(word)) &&
    (app.signUp || (!app.signIn && !app.hasRoles && !namesOthers(entity)))
  )
    return found('It sounds personal');
  if (app.hasRoles) return undefined;
  if (names.some((word) => PERSONAL_THING.test(word))) return found('It sounds personal');
  return app.signUp && !REFERENCE_THING.test(name) ? found('Anyone can sign up, and the spec has no roles') : undefined;
}

/** An `author` that is text, or an entity of its own such as a book's, is no user. */
function namesUser(field: string, entity: Entity, { entities }: Context): boolean {
  const target = entities.named(entity.relations.get(field)?.target ?? '');
  const isAccount = target?.account !== undefined && noun(idStem(field) ?? field) === noun(target.name);
  const isRole =
    ROLE.test(plain(field)) &&
    entity.fields.get(field)?.required === true &&
    !isEverSent(entity, field) &&
    !entity.parents.has(field);
  if ((!PERSON.test(plain(field)) && !isAccount && !isRole) || field === entity.id.field) return false;
  if (target) return target.account !== undefined || USER_THING.test(noun(target.name)) || target.secret !== undefined;
  const { type, schema } = entity.fields.get(field)?.shape ?? {};
  return idStem(field) !== undefined || !isEverSent(entity, field) || type === 'integer' || schema?.format === 'uuid';
}

/** An item that ties a user to something is made by someone else. */
function isAssignment({ name }: Entity): boolean {
  return /assign|member|role|permission|enrol|participant|attendance|employee|staff/.test(plain(name));
}

/** An order with a `clientId` is kept by the staff, for a client. */
function namesOthers({ fields }: Entity): boolean {
  return [...fields.keys()].some((name) => /^(client|customer|patient|guest)(id|name)?$/.test(plain(name)));
}
