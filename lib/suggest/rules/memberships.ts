/** @module Rules for many-to-many relations: likes and follows, and items that are added to another. */
import { refuse } from '../../model/data/actions/refusal';
import { camel, idStem, noun, plain } from '../../model/data/conventions/names';
import { freeName, isEverSent, type Entity } from '../../model/data/entities/entity';
import { nameRoute, type EntitySetting } from '../proposal';
import { findMentions } from '../read/intent';
import { findVerb, type Route } from '../read/route';
import type { Thing } from '../read/things';
import type { Context, Guess } from './context';

/** Each verb, with what its users are called and the names of the fields that count them or tell of the caller. */
const REACTIONS = [
  { verb: /^like$/, name: 'likers', count: /^(total|num)?likes?(count)?$/, flag: /^(is|has)?liked(byme|byuser)?$/ },
  { verb: /^favou?rite$/, name: 'fans', count: /^(total|num)?favou?rites?count$/, flag: /^(is)?favou?rited?$/ },
  { verb: /^follow$/, name: 'followedBy', count: /^(total|num)?followers?(count)?$/, flag: /^(is)?follow(ing|ed)$/ },
  { verb: /^bookmark$/, name: 'bookmarkedBy', count: /^bookmarks?count$/, flag: /^(is)?bookmarked$/ },
  { verb: /^star$/, name: 'starredBy', count: /^stars?(count)?$/, flag: /^(is)?starred$/ },
];

/** `/teams/{id}/players/{playerId}` or `/posts/{id}/like`: an item, and what follows it. */
interface Nested {
  readonly route: Route;
  readonly holder: Thing;
  /** The thing that the rest of the path names, if any. */
  readonly member?: Thing;
  /** The parameter at the end. */
  readonly key?: string;
  readonly word: string;
  readonly leaves: boolean;
}

/** Gives nothing for an operation that is about no membership. */
export function guessMembership(route: Route, context: Context): Guess | undefined {
  const all = listNested(context);
  const nested = all.find((one) => one.route === route);
  const holder = nested && context.entities.named(nested.holder.name);
  if (!nested || !holder) return undefined;
  const member = context.entities.named(nested.member?.name ?? '');
  if (!member) return guessReaction(nested, holder, all);

  const isBetween = (one: Nested): boolean =>
    [one.holder, one.member].includes(nested.holder) && [one.holder, one.member].includes(nested.member);
  const adder = all.find((one) => isBetween(one) && isLink(one) && !one.leaves);
  const isList = route.operation.method === 'GET' && !nested.key && route.answer.form !== 'item';
  if (!adder || holder === member || !(isList || isLink(nested))) return undefined;
  const [owner, other] = adder.holder === nested.holder ? [holder, member] : [member, holder];
  const single = [...other.relations.values()].find(({ target, many }) => target === owner.name && !many);
  if (single) {
    return isList
      ? undefined
      : refuse(`It changes "${single.field}" of ${other.name}, which an update does and a link does not.`);
  }
  const array = [...holder.relations.values()].find(({ target, many }) => target === member.name && many);
  if (array && !isList) {
    const action = {
      kind: nested.leaves ? 'unlink' : 'link',
      entity: holder.name,
      relation: array.field,
      member: nested.key,
    };
    return { action, why: `It names one ${member.name} beneath one ${holder.name}, which has "${array.field}".` };
  }
  if (
    [holder, member].some(({ relations }) =>
      [...relations.values()].some(({ target, many }) => many && [holder.name, member.name].includes(target)),
    )
  )
    return undefined;

  const membership = freeName(owner.fields, camel(adder.word));
  const why = `${nameRoute(adder.route.operation)} adds one ${other.name} to it.`;
  const needs = [{ entity: owner.name, path: ['memberships', membership], value: other.name, why }];
  if (isList)
    return {
      action: { kind: 'list', entity: member.name, membership },
      why: `It lists what is linked to one ${holder.name}.`,
      needs,
    };
  if (owner !== holder)
    refuse(`It changes the "${membership}" of ${owner.name} from the member's side, and a link acts on the holder.`);
  const action = { kind: nested.leaves ? 'unlink' : 'link', entity: holder.name, membership, member: nested.key };
  return { action, why: `It names one ${member.name} beneath one ${holder.name}, and has no body.`, needs };
}

function isLink({ route, key }: Nested): boolean {
  return key !== undefined && route.operation.method !== 'GET' && !route.operation.body;
}

function guessReaction(
  { route, word, leaves, key }: Nested,
  holder: Entity,
  all: readonly Nested[],
): Guess | undefined {
  const reaction = REACTIONS.find(({ verb }) => verb.test(noun(word)));
  if (!reaction || key !== undefined || route.operation.method === 'GET' || route.operation.body) return undefined;
  const hasUndo = all.some(
    (one) => one.leaves && one.holder.name === holder.name && reaction.verb.test(noun(one.word)),
  );
  if (!hasUndo) refuse(`No operation takes "${word}" back, so it may be a toggle or a plain counter.`);
  const membership = reaction.name;
  const fill = (pattern: RegExp, type: string, setting: string): EntitySetting[] =>
    [...holder.fields.values()]
      .filter(({ name, shape }) => pattern.test(plain(name)) && shape.type === type && !isEverSent(holder, name))
      .map(({ name }) => ({
        entity: holder.name,
        path: ['fields', name, setting],
        value: membership,
        why: `"${name}" is named after "${word}".`,
      }));
  const needs = [
    { entity: holder.name, path: ['memberships', membership], value: '$user', why: `Users can ${noun(word)} it.` },
    ...fill(reaction.count, 'integer', 'countOf'),
    ...fill(reaction.flag, 'boolean', 'includesCaller'),
  ];
  const action = { kind: leaves ? 'unlink' : 'link', entity: holder.name, membership, member: '$caller' };
  return { action, why: `Its path says "${word}", and names no user but the caller.`, needs };
}

const nestedRoutes = new WeakMap<readonly Route[], Nested[]>();

function listNested({ routes, things }: Context): Nested[] {
  const all = nestedRoutes.get(routes) ?? routes.flatMap((route) => readNested(route, things) ?? []);
  nestedRoutes.set(routes, all);
  return all;
}

function readNested(route: Route, things: readonly Thing[]): Nested | undefined {
  const { parts, operation } = route;
  const last = parts.findLastIndex(({ parameter }) => !parameter);
  const mentions = findMentions(parts, things);
  const holder = mentions.find(({ part }) => part === last - 2 && parts[last - 1]?.parameter)?.thing;
  if (!holder || parts.length > last + 2) return undefined;
  const given = parts[last]?.words ?? [];
  const verbs = given.flatMap((word) => findVerb(word) ?? []);
  const named = given.filter((word) => !findVerb(word)).join(' ');
  const undone = /^un(like|follow|favou?rite|bookmark|star)$/.exec(named)?.[1];
  const member = mentions.find(({ part, words }) => part === last && words.join(' ') === named)?.thing;
  const key = parts[last + 1]?.parameter;
  if (key !== undefined && idStem(key) === undefined) return undefined;
  const leaves = operation.method === 'DELETE' || verbs.includes('delete') || undone !== undefined;
  return { route, holder, member, key, word: undone ?? named, leaves };
}
