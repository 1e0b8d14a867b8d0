/** @module Finds what an app stores: its entities, and the things that should be entities too. */
import { isReceipt } from '../../model/data/conventions/fields';
import { idStem, noun, pascal, plain, singular, subject, words } from '../../model/data/conventions/names';
import { namesAnAction } from '../../model/data/conventions/paths';
import type { Entities, Entity } from '../../model/data/entities/entity';
import { findExtension } from '../../model/data/infer/discover';
import type { Shape } from '../../model/data/shapes/shape';
import type { Extension, Schema } from '../../spec/api';
import { groupBy, nameRoute } from '../proposal';
import { COMPARISON, REPORT } from '../vocabulary';
import { measureOverlap, unwrap } from './bodies';
import { findVerb, listWords, toNoun, type Route } from './route';

export interface Thing {
  readonly name: string;
  /** What paths call it, each as `noun` gives it. */
  readonly nouns: ReadonlySet<string>;
  readonly main: Shape;
  readonly views: readonly Shape[];
  /** The schema that has its `x-entity`, or would get it. */
  readonly home: Schema;
  readonly extension?: Extension;
  /** The words of the path where it is created or listed. Elsewhere they say nothing new. */
  readonly prefix: readonly string[];
  /** Whether each item stands for a user. */
  readonly isAccount?: boolean;
  /** Set if it is no entity yet: why it should be one. */
  readonly evidence?: string;
}

/** @param isAboutSignIn Such operations create nothing, whatever they look like. */
export function findThings(
  routes: readonly Route[],
  entities: Entities,
  isAboutSignIn: (route: Route) => boolean,
): Thing[] {
  const things = entities.all.filter((entity) => !isEnvelope(entity)).map((entity) => toThing(entity, routes));
  const others = routes.filter((route) => !isAboutSignIn(route));
  const groups = [...groupBy(others, ({ name }) => toNoun(name))];
  const found = [
    ...groups.flatMap(([word, group]) => findCreated(word, group, others) ?? []),
    ...groups.flatMap(([word, group]) => findCatalogue(word, group) ?? []),
  ];
  // Of two paths with one schema, the one that is named after it holds the items.
  for (const thing of [...found.filter(isNamedAlike), ...found.filter((one) => !isNamedAlike(one))]) {
    const isTwin = (other: Thing): boolean => other.views.some(({ origin }) => origin === thing.main.origin);
    const isNamesake = (other: Thing): boolean => [...thing.nouns].some((word) => other.nouns.has(word));
    const hasRival = !isNamedAlike(thing) && found.some((other) => !isNamesake(other) && isTwin(other));
    const isTaken = things.some((other) => isTwin(other) || isNamesake(other) || other.name === thing.name);
    if (!hasRival && !isTaken && !thing.main.schema.entity) things.push(thing);
  }
  return things;
}

/** Inference takes an envelope that it does not know for the item itself. */
export function isEnvelope({ main, subject: name, settings, pinned, createPaths }: Entity): boolean {
  if (settings.declared || pinned || hasId(main)) return false;
  const holdsCreated = createPaths.some(({ create }) =>
    [...main.properties.values()].some(
      ({ shape }) =>
        create?.sent && measureOverlap(shape, create.sent.item) >= 0.5 && measureOverlap(main, create.sent.item) === 0,
    ),
  );
  return holdsCreated || unwrap(main, name).view !== main;
}

function toThing(entity: Entity, routes: readonly Route[]): Thing {
  const { name, main, views, inputs, createPaths, resources } = entity;
  const endpoints = (createPaths.length > 0 ? createPaths : resources).flatMap((resource) => resource.endpoints);
  const own = routes.filter(({ operation }) => endpoints.some((one) => one.operation === operation && !one.key));
  const extension = findExtension(entity);
  const marked = [...views, ...inputs].find(({ schema }) => extension && schema.entity === extension);
  return {
    name,
    nouns: new Set([noun(entity.subject), ...own.map((route) => toNoun(route.name))].filter(Boolean)),
    main,
    views: [...views, ...inputs],
    home: (marked ?? main).origin,
    extension,
    isAccount: entity.account !== undefined,
    prefix: own.slice(0, 1).flatMap(listPrefix),
  };
}

function findCreated(word: string, group: readonly Route[], all: readonly Route[]): Thing | undefined {
  const create = group.find(mayCreate);
  if (!create?.sent) return undefined;
  const { sent } = create;
  // `/topics/list-group` ends in another's name, and shows topics all the same.
  const isOfAnother = (view: Shape): boolean =>
    !isNamed(view, word) &&
    all.some((other) => toNoun(other.name) === noun(nameSchema(view)) && view.name !== undefined);
  const shown = [create, ...group.filter(({ operation }) => operation.method === 'GET')]
    .flatMap(({ answer }) => answer.view ?? [])
    .filter((view) => view === create.answer.view || !isOfAnother(view))
    .filter((view) => !isReceipt(view) && (measureOverlap(view, sent) >= 0.5 || noun(nameSchema(view)) === word));
  // What is posted and never seen again is more likely sent than stored.
  const isAddressed = group.some((route) => route !== create && route.operation.method !== 'POST');
  const isShownElsewhere = all.some(
    ({ operation, answer }) => operation.method === 'GET' && shown.includes(answer.view!),
  );
  const isAnswered = shown.some(hasId) && shown.some((view) => noun(nameSchema(view)) === word);
  if (!isAddressed && !isShownElsewhere && !isAnswered) return undefined;

  const fullest = Math.max(...shown.map(({ properties }) => properties.size));
  const main = shown.find((view) => hasId(view) && view.properties.size * 2 > fullest) ?? shown[0] ?? sent;
  const source =
    main === sent && shown.length === 0 ? ' No response describes it, so they give what was sent, with its id.' : '';
  return describe(word, create, main, [...shown, sent], `${nameRoute(create.operation)} creates it.${source}`);
}

export function mayCreate(route: Route): boolean {
  const { operation, parts, sent, answer, name } = route;
  const last = parts.at(-1);
  const verbs = (last?.words ?? []).flatMap((word) => findVerb(word) ?? []);
  const isPost = operation.method === 'POST' || (operation.method === 'PUT' && verbs.includes('create'));
  if (!isPost || !sent || last?.parameter || answer.form === 'list' || answer.form === 'file') return false;
  if (name.length > 0 && namesAnAction(name.join('-'))) return false;
  return verbs.every((verb) => verb === 'create');
}

/** Items that are read by their ids, and that no operation writes. */
function findCatalogue(word: string, group: readonly Route[]): Thing | undefined {
  const reads = group.filter(({ operation, answer: { view } }) => {
    return operation.method === 'GET' && view && hasId(view) && (view.name === undefined || isNamed(view, word));
  });
  const first = reads.find(({ answer, parts }) => answer.form === 'list' && !parts.some((part) => part.parameter));
  const isOfParent = ({ answer: { view }, parts }: Route): boolean =>
    [...(view?.properties.keys() ?? [])].some((name) => idStem(name) === toNoun(parts.at(-3)?.words ?? ['-']));
  const route =
    first ?? reads.find((one) => (one.answer.form === 'item' ? one.parts.at(-1)?.parameter : isOfParent(one)));
  const isExact = (view: Shape): number => Number(noun(nameSchema(view)) === word);
  const views = reads
    .flatMap(({ answer }) => answer.view ?? [])
    .sort((a, b) => isExact(b) - isExact(a) || b.properties.size - a.properties.size);
  const [main] = views;
  if (!route || !main || word === '' || route.name.some((one) => COMPARISON.test(one) || one === 'with'))
    return undefined;
  if ([...listWords(route), ...words(main.name ?? '')].some((one) => REPORT.test(one))) return undefined;
  const evidence = `${nameRoute(route.operation)} shows it with an id.`;
  return describe(word, route, main, views, evidence);
}

function describe(word: string, route: Route, main: Shape, views: readonly Shape[], evidence: string): Thing {
  const fromPath = pascal(singular(route.name.join(' ')));
  const name = fromPath || nameSchema(main);
  return {
    name: /^\p{Lu}/u.test(name) ? name : `Item${name}`,
    nouns: new Set(
      [word, noun(name), isNamed(main, word) && main !== route.sent ? noun(nameSchema(main)) : ''].filter(Boolean),
    ),
    main,
    views,
    home: main.origin,
    prefix: listPrefix(route),
    evidence,
  };
}

/** The words before the thing's own name, other than those of its parents. */
function listPrefix({ parts, name }: Route): string[] {
  const own = parts.findLastIndex((part) => name.length > 0 && name.every((word) => part.words.includes(word)));
  return parts.slice(0, Math.max(0, own)).flatMap((part, at) => (parts[at + 1]?.parameter ? [] : part.words));
}

function isNamedAlike({ main, nouns }: Thing): boolean {
  return main.name === undefined || [...nouns].slice(0, 1).some((word) => isNamed(main, word));
}

export function isNamed(view: Shape, word: string): boolean {
  return (
    word !== '' &&
    words(nameSchema(view)).some(
      (_, at, all) => noun(all.slice(at).join('')) === word || noun(all.slice(0, at + 1).join('')) === word,
    )
  );
}

/** `CreateBookRequestDto` gives `Book`. */
export function nameSchema({ name = '' }: Shape): string {
  const bare = subject(name).replace(
    /(Request|Command|Payload|Body|Params|Form|V[OoMm]|ViewModel|Serializer|Res|Req|List)+$/,
    '',
  );
  return bare === subject(name) || bare === '' ? subject(name) : subject(bare);
}

export function hasId(view: Shape): boolean {
  const own = noun(nameSchema(view));
  return [...view.properties.keys()].some((name) => {
    const stem = idStem(name);
    return (
      stem === '' ||
      plain(name) === `id${own}` ||
      (stem !== undefined && own !== '' && (own.endsWith(stem) || own.startsWith(stem)))
    );
  });
}
