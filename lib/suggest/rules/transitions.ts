/** @module Rules for operations that change one field of an item, such as `/orders/{id}/cancel`. */
import { refuse } from '../../model/data/actions/refusal';
import { plain, words } from '../../model/data/conventions/names';
import { isEverSent, type Entity } from '../../model/data/entities/entity';
import { writeField } from '../../model/data/settings/action';
import type { Property } from '../../model/data/shapes/shape';
import type { Intent } from '../read/intent';
import { anyOf, STAFF_STEP } from '../vocabulary';
import { addressItem, mapOtherParameters } from './address';
import { findField, type Context, type Guess } from './context';
import { findFirstState, isState } from './fields';
import { mapFields } from './writes';

/** Verbs whose result has another name. */
const RESULTS: Readonly<Record<string, readonly string[]>> = {
  activate: ['active', 'enabled'],
  enable: ['active'],
  validate: ['valid'],
  complete: ['done'],
  finish: ['done', 'completed'],
  reopen: ['open'],
  start: ['inprogress'],
};
const OPPOSITES: Readonly<Record<string, string>> = { deactivate: 'activate', disable: 'enable' };
/** A body with more fields than this is not about the one that the path names. */
const MAX_CHANGED = 3;
/** These answer a request that is still waiting. */
const VERDICT = anyOf('approve reject accept decline deny confirm submit');
const FINAL = anyOf(
  'completed? done finished delivered shipped cancell?ed rejected declined refunded returned expired',
);
const MOVES_SOMETHING = anyOf(
  'pay refund charge checkout return renew send resend transfer redeem process receive settle',
);

/** @param said The words of the path that name the change. */
export function guessTransition(intent: Intent, said: readonly string[], entity: Entity, context: Context): Guess {
  const { route, trailing } = intent;
  const effect = said.find((word) => MOVES_SOMETHING.test(word));
  if (effect) refuse(`"${effect}" is likely to do more than change a field.`);
  const unknown = (): never =>
    refuse(`No field of ${entity.name} says what "${said.join(' ') || trailing.join(' ')}" changes.`);
  if (
    intent.key === undefined &&
    !route.sent?.properties.has(entity.id.field) &&
    !route.operation.parameters.some((one) => one.in === 'query')
  )
    unknown();
  const address = addressItem({ ...intent, label: [] }, entity, context);
  const inPath = trailing.map((name) => [name, writeField((findField(entity, name) ?? unknown()).name)]);
  const given = { ...mapFields(intent, entity), ...Object.fromEntries(inPath), ...address.parameters };
  const parameters = { ...given, ...mapOtherParameters(intent, given) };
  const sent = [...(route.sent?.properties.keys() ?? [])].filter((name) => name !== entity.id.field);
  const stranger = sent.find((name) => !entity.views.some(({ properties }) => properties.has(name)));
  const base = { kind: 'patch', entity: entity.name, parameters };

  // `/orders/{id}/status` takes the new value. A stock or a balance may be sent a difference instead.
  const named = findField(entity, said.join('_')) ?? findField(entity, trailing[0] ?? '');
  if (named && !stranger && sent.length <= MAX_CHANGED && [...sent, ...Object.values(given)].includes(named.name)) {
    if (/stock|quantity|balance|points|amount/.test(plain(named.name)))
      refuse(`It may set "${named.name}", or add to it.`);
    return { action: base, why: `It is sent a new "${named.name}".`, needs: address.needs };
  }

  const verb = said.filter((word) => !/^(mark|as|make)$/.test(word)).join('');
  const change = toState(verb, entity) ?? toFlag(verb, entity) ?? unknown();
  if (stranger) refuse(`"${stranger}" in its body is no field of ${entity.name}.`);
  const stamp = [...entity.fields.values()].find(({ name, shape }) => {
    const [first = '', ...rest] = words(name);
    return (
      /^date/.test(shape.schema.format ?? '') &&
      rest.length === 1 &&
      isResultOf(verb, first) &&
      !isEverSent(entity, name)
    );
  });
  const ended =
    verb === 'reopen'
      ? [...entity.fields.keys()].find((name) => /^(closed|resolved|completed)(at|on)$/.test(plain(name)))
      : undefined;
  const set = { ...(ended && { [ended]: null }), ...change.set, ...(stamp && { [stamp.name]: '$now' }) };
  const why = `"${said.join(' ')}" matches ${change.match}.${change.when ? ` That it starts from ${Object.values(change.when).join().replaceAll(',', ' or ')} is a guess.` : ''}`;
  return { action: { ...base, when: change.when, set }, why, needs: address.needs };
}

interface Change {
  readonly set: Record<string, unknown>;
  readonly when?: Record<string, unknown>;
  readonly match: string;
}

function toState(verb: string, entity: Entity): Change | undefined {
  for (const field of [...entity.fields.values()].filter(isState)) {
    const values = field.shape.schema.enum?.filter((value) => typeof value === 'string') ?? [];
    const result =
      verb === 'deactivate'
        ? values.find((one) => plain(one) === 'inactive')
        : values.find((one) => isResultOf(verb, plain(one)));
    if (result === undefined) continue;
    const first = findFirstState(field);
    const others = values.filter((value) => value !== result);
    const open = others.filter(
      (value) =>
        !FINAL.test(plain(value)) ||
        /^(reopen|archive)$/.test(verb) ||
        (plain(value) === 'shipped' && verb !== 'cancel'),
    );
    const before = open.filter((value) => values.indexOf(value) < values.indexOf(result)).slice(-1);
    const isVerdict = VERDICT.test(verb) && first !== undefined && first !== result;
    const from = isVerdict
      ? listWaiting(verb, others, first)
      : STAFF_STEP.test(verb) && before.length > 0
        ? before
        : open;
    return {
      set: { [field.name]: result },
      when: from.length > 0 ? { [field.name]: from } : undefined,
      match: `a value of "${field.name}"`,
    };
  }
  return undefined;
}

function listWaiting(verb: string, values: readonly string[], first: string): string[] {
  const waiting = values.filter((value) => /pending|submitted|review|requested|waiting/.test(plain(value)));
  return verb === 'submit' || waiting.length === 0 ? [first] : waiting;
}

function toFlag(verb: string, entity: Entity): Change | undefined {
  const opposite = Object.hasOwn(OPPOSITES, verb) ? OPPOSITES[verb] : /^un(.+)/.exec(verb)?.[1];
  const flags = [...entity.fields.values()].filter(({ shape }) => shape.type === 'boolean');
  const find = (word = ''): Property | undefined =>
    flags.find(({ name }) => isResultOf(word, plain(name).replace(/^is/, '')));
  const flag = find(verb) ?? find(opposite);
  return flag && { set: { [flag.name]: flag === find(verb) }, match: `the flag "${flag.name}"` };
}

/** `cancelled` of `cancel`, `approved` of `approve`, `denied` of `deny`. */
function isResultOf(verb: string, word: string): boolean {
  const forms = [
    verb,
    `${verb}d`,
    `${verb}ed`,
    `${verb}${verb.at(-1)}ed`,
    verb.replace(/y$/, 'ied'),
    verb.replace(/(in|out)$/, 'ed$1'),
  ];
  return verb !== '' && [...forms, ...(Object.hasOwn(RESULTS, verb) ? (RESULTS[verb] ?? []) : [])].includes(word);
}
