/** @module Signs that a write does more than store what it is sent. Such an operation is left to a handler. */
import { refuse } from '../../model/data/actions/refusal';
import { findSecret, isProse, namesAnOwner } from '../../model/data/conventions/fields';
import { idStem, noun, plain, singular, words } from '../../model/data/conventions/names';
import { isEverSent, isStored, isSupplied, type Entity } from '../../model/data/entities/entity';
import { shownBy } from '../../model/data/infer/resources';
import { isRecord, isWritable, type Property, type Shape } from '../../model/data/shapes/shape';
import type { Intent } from '../read/intent';
import { listWords, type Route } from '../read/route';
import { BOOKING, COMPUTED, EFFECT, INSTRUCTION, SOFT_DELETE } from '../vocabulary';
import { quote, type Context } from './context';

const DESCRIBED_EFFECT =
  /\b(calculat|comput|charg(es|ing)|deduct|decrement|recalculat|overlap|notif(y|ies)|sends? (an? )?(\w+ )?(e-?mail|sms|notification)|generates|triggers|enqueue|(reduces|restores|updates|adjusts) (the )?(\w+ )?(stock|inventory|balance))\w*/;

/** An upload fills these later. */
const MEDIA = /image|photo|avatar|picture|logo|thumbnail|cover/;

/** More optional fields than this that nothing fills, and filling them is the operation's real job. */
const MAX_UNFILLED = 3;

/** Throws a `Refusal` that names the sign. `create` is the operation that creates the entity, if there is one. */
export function doubtWrite(intent: Intent, entity: Entity, create: Route | undefined, context: Context): void {
  const { route, kind } = intent;
  const described = DESCRIBED_EFFECT.exec(route.text)?.[0];
  if (described) refuse(`Its description says "${described}", which is more than storing an item.`);
  const isTransition = kind === 'update' && intent.label.length + intent.qualifiers.length > 0;
  if (entity.account) {
    if (isTransition)
      refuse(
        `It changes the standing of one ${entity.name}, which a field alone would not do to the user in the pool.`,
      );
    return kind === 'delete' ? doubtDelete(intent, entity, context) : undefined;
  }
  doubtEffects(entity, context);
  if (kind === 'delete') doubtDelete(intent, entity, context);
  else if (route.sent) doubtBody(route.sent, entity);

  // A change of status leaves what was worked out as it is.
  if (isTransition || !create?.sent) return;
  if (kind !== 'delete') doubtBooking(entity, create, context);
  doubtLines(create.sent, entity, context);
  if (kind !== 'delete') doubtComputed(entity, kind === 'create');
}

function doubtEffects(entity: Entity, { entities }: Context): void {
  const last = singular(words(entity.name).at(-1) ?? '');
  const isPlainSession = last === 'session' && words(entity.name).length > 1;
  if (EFFECT.test(last) && !isPlainSession)
    refuse(`Writing ${entity.name} is likely to have an effect outside the table.`);
  const amount = [...entity.fields.keys()].find((name) => /^(amount|quantity|qty)$/.test(plain(name)));
  for (const { target } of amount === undefined ? [] : entity.relations.values()) {
    const level = amount === 'amount' ? /balance$/ : /stock|inventory|available(quantity|copies|seats|tickets)/;
    const held = [...entities.get(target).fields.keys()].find((name) => level.test(plain(name)));
    if (held && !/cart|basket|wish/.test(plain(entity.name)))
      refuse(`Its "${amount}" is likely to change "${held}" of ${target}.`);
  }
}

function doubtDelete({ route, thing }: Intent, entity: Entity, { routes }: Context): void {
  const flag = [...entity.fields.keys()].find((name) => /^(is)?deleted(at|on)?$/.test(plain(name)));
  const restore = routes.find(
    (other) => listWords(other).includes('restore') && listWords(other).some((word) => thing.nouns.has(noun(word))),
  );
  const sign =
    (SOFT_DELETE.exec(route.text) ?? /\b(deactivat|archiv|cancel)\w*/.exec(route.text))?.[0] ??
    (restore && 'restore') ??
    (flag && !isEverSent(entity, flag) ? flag : undefined);
  if (sign) refuse(`"${sign}" suggests that it keeps the ${entity.name}, where a built-in would remove it for good.`);
}

function doubtBody(body: Shape, entity: Entity): void {
  const sent = [...body.properties.values()].filter(isWritable);
  const secret = findSecret(sent.filter(({ name }) => !entity.joins.has(name) && !entity.relations.has(name)));
  if (secret !== undefined && entity.secret !== undefined)
    refuse(`It would store the secret "${secret}" in plain text.`);
  const reads = entity.resources
    .flatMap(({ endpoints }) => endpoints)
    .filter(({ operation }) => operation.method === 'GET')
    .flatMap((read) => shownBy(read) ?? []);
  // Lines that only the create's own response has are turned into something else.
  const isShown = ({ name, shape }: Property): boolean =>
    (isRecord(shape.element) && reads.length > 0 ? reads : entity.views).some(({ properties }) => properties.has(name));
  for (const { name, shape } of sent.filter((property) => !isShown(property))) {
    if (entity.relations.has(name) || isProse(name) || shape.schema.writeOnly) continue;
    const namesOthers =
      idStem(name) !== undefined &&
      entity.views.some(({ properties }) => [...properties.keys()].some((one) => noun(one) === idStem(name)));
    const isInstruction =
      shape.type === 'boolean' || isRecord(shape.element) || words(name).some((word) => INSTRUCTION.test(word));
    if (isInstruction || namesOthers)
      refuse(`No response shows "${name}" of its body, so that seems to be an instruction and not data.`);
  }
  const version = sent.find(({ name }) => /^(lock|row)version$/.test(plain(name)));
  if (version) refuse(`"${version.name}" asks for a check against lost updates, which built-ins make with If-Match.`);
}

function doubtBooking(entity: Entity, create: Route, { routes, entities }: Context): void {
  if (!BOOKING.test(singular(words(entity.name).at(-1) ?? ''))) return;
  const isFreeOrNot = (name: string): boolean => /availab|slots?$|^(is)?free/.test(plain(name));
  const check = routes.find((route) => [...listWords(route), route.answer.view?.name ?? ''].some(isFreeOrNot));
  const fields = [...entity.relations.values()].flatMap(({ target }) => [...entities.get(target).fields.keys()]);
  const conflict = create.operation.responses.some(({ status }) => status === '409') ? 'it may answer 409' : undefined;
  const field = fields.find(isFreeOrNot);
  const sign =
    conflict ?? (check && `${check.operation.path} tells what is free`) ?? (field && `what it books has "${field}"`);
  if (sign) refuse(`Each ${entity.name} is likely to be checked against the others, since ${sign}.`);
}

/** The lines of an order name products whose prices and stock the server looks after. */
function doubtLines(body: Shape, entity: Entity, { entities }: Context): void {
  const isLine = ({ properties }: Shape): boolean => {
    const names = [...properties.keys()];
    return (
      names.some((name) => /^(quantity|qty|count)$/.test(plain(name))) &&
      names.some((name) => idStem(name) || entities.called(name))
    );
  };
  const isOrder = /(order|invoice|bill|receipt)$/.test(noun(entity.name));
  const lines = [...body.properties.values()].find(({ shape }) => shape.type === 'array' && isLine(shape.element));
  if (isOrder && (lines || isLine(body)))
    refuse(`Each ${entity.name} has quantities of other items, whose prices and stock it is likely to depend on.`);
}

function doubtComputed(entity: Entity, isCreate: boolean): void {
  const unfilled = listUnfilled(entity);
  const person = unfilled.find(({ name, required }) => required && namesAnOwner(name));
  if (person && isCreate) {
    refuse(
      `No request sets "${person.name}". To be the caller, it must be a string, or the id of an entity with account: true.`,
    );
  }
  const computed = unfilled.find(({ name, shape }) => {
    const isLater = shape.nullable && /^date/.test(shape.schema.format ?? '');
    const isMedia = MEDIA.test(plain(name));
    return !isLater && !isMedia && idStem(name) === undefined && words(name).some((word) => COMPUTED.test(word));
  });
  if (computed) refuse(`No request sets "${computed.name}" of ${entity.name}, so the server works it out.`);
  const promised = unfilled.filter(
    ({ name, shape }) =>
      entity.main.properties.get(name)?.required &&
      shape.nullable &&
      !/^date/.test(shape.schema.format ?? '') &&
      idStem(name) === undefined &&
      !MEDIA.test(plain(name)),
  );
  if (isCreate && promised.length > 1)
    refuse(`No request sets ${quote(promised.map(({ name }) => name))}, which its response requires.`);
  const certain = unfilled.filter(({ shape }) => !shape.nullable && shape.type !== 'array').map(({ name }) => name);
  if (isCreate && certain.length > MAX_UNFILLED)
    refuse(`No request sets ${quote(certain)}, so the server seems to work them out.`);
}

/** The fields of the main view that would always be empty. */
export function listUnfilled(entity: Entity): Property[] {
  const { id, owner, stamps, parents, main } = entity;
  const kept = [id.field, owner?.field, ...stamps.map(({ field }) => field), ...parents.keys()];
  return [...entity.fields.values()].filter(({ name, shape }) => {
    const isFilled =
      isEverSent(entity, name) || isSupplied(entity, name) || !isStored(entity, name) || kept.includes(name);
    const isStart =
      (shape.schema.default ?? null) !== null &&
      !words(name).some((word) => /^(total|subtotal|price|amount)$/.test(word));
    return !isFilled && !isStart && main.properties.has(name);
  });
}
