/** @module What an operation seems to do, and to which thing, judged by its method, its path and its bodies. */
import { refuse } from '../../model/data/actions/refusal';
import { idStem, isPlural, noun, plain } from '../../model/data/conventions/names';
import type { Shape } from '../../model/data/shapes/shape';
import { ADMIN, CALLER, FILLER, REPORT } from '../vocabulary';
import { measureOverlap } from './bodies';
import { findVerb, listWords, type Part, type Route, type Verb } from './route';
import { nameSchema, type Thing } from './things';

export interface Intent {
  readonly route: Route;
  readonly thing: Thing;
  readonly kind: 'create' | 'read' | 'list' | 'count' | 'update' | 'delete';
  /** The path parameter that names the item or filters the list, and is no parent. */
  readonly key?: string;
  /** The words of the segment before `key`, other than verbs and the thing's name. */
  readonly label: readonly string[];
  /** The other words that a rule must explain. */
  readonly qualifiers: readonly string[];
  /** Parameters after `key`, as in `/orders/{id}/status/{status}`. */
  readonly trailing: readonly string[];
  readonly isSearch: boolean;
  /** Whether the path says "my". */
  readonly isOwn: boolean;
}

/** Where in a path a thing is named. */
export interface Mention {
  readonly thing: Thing;
  readonly part: number;
  readonly words: readonly string[];
}

/** Throws a `Refusal` if the operation is no read or write of one thing. */
export function readIntent(route: Route, things: readonly Thing[]): Intent {
  const { parts, operation, answer } = route;
  if (operation.path.includes('/:'))
    refuse('Its path has ":name", which is fixed text. A parameter is written {name}.');
  if (route.endpoint.segments.some(({ text, parameter }) => !parameter && text.includes('{'))) {
    refuse('A segment of its path mixes a parameter with other text.');
  }
  if (answer.form === 'file')
    refuse(`It answers with ${route.endpoint.response?.content[0]?.mediaType}, which no built-in writes.`);
  const mentions = findMentions(parts, things);
  const thing = chooseThing(route, mentions, things) ?? refuse(explainNoThing(route));
  const own = mentions.filter((mention) => mention.thing === thing);

  // A parameter is a parent if the thing is named after it, or only implied by what follows it.
  const named = own.findLast(({ part }) => !isLabelOnly(parts, part, own))?.part ?? findImplied(route);
  const keyed = parts.flatMap(({ parameter }, at) => (parameter && at > named ? [{ parameter, at }] : []));
  const [key] = keyed;
  const rest = parts.map((part, at) => {
    if (at < named && parts[at + 1]?.parameter) return [];
    const taken = own.filter((mention) => mention.part === at).flatMap((mention) => mention.words);
    return part.words.filter((word) => !taken.includes(word) && !(at <= named && thing.prefix.includes(word)));
  });
  const verbs = rest.flat().flatMap((word) => findVerb(word) ?? []);
  const isTelling = (word: string): boolean =>
    !findVerb(word) && ![FILLER, CALLER, ADMIN].some((one) => one.test(word));
  const labelAt = key ? key.at - 1 : -1;

  const intent = {
    route,
    thing,
    key: key?.parameter,
    label: rest[labelAt]?.filter(isTelling) ?? [],
    qualifiers: rest
      .filter((_, at) => at !== labelAt)
      .flat()
      .filter(isTelling),
    trailing: keyed.slice(1).map(({ parameter }) => parameter),
    isSearch: verbs.includes('search'),
    isOwn: rest.flat().some((word) => CALLER.test(word)),
  };
  return { ...intent, kind: chooseKind(intent, verbs) };
}

/** In `/tasks/{id}/parent-task` the later mention is not where the collection is. */
function isLabelOnly(parts: readonly Part[], at: number, own: readonly Mention[]): boolean {
  const earlier = own.find(({ part }) => part < at);
  const mention = own.find(({ part }) => part === at);
  return (
    earlier !== undefined &&
    parts.slice(earlier.part, at).some(({ parameter }) => parameter) &&
    mention?.words.length !== parts[at]?.words.length
  );
}

/** With no mention of the thing, as in `/shelves/{id}/contents`, its items are where the last words are. */
function findImplied({ parts }: Route): number {
  return parts.findLastIndex(({ parameter }) => !parameter) - (parts.at(-1)?.parameter ? 1 : 0);
}

/** The longest run of words that names a thing, in each segment. */
export function findMentions(parts: readonly Part[], things: readonly Thing[]): Mention[] {
  return parts.flatMap((segment, part) => {
    const by = segment.words.indexOf('by');
    const all = by < 0 ? segment.words : segment.words.slice(0, by);
    const runs = all.flatMap((_, from) => all.slice(from).map((__, more) => all.slice(from, from + more + 1)));
    const found = runs
      .sort((a, b) => b.length - a.length)
      .flatMap((run) => {
        const word = noun(run.join(''));
        return things.filter(({ nouns }) => nouns.has(word)).map((thing) => ({ thing, part, words: run }));
      });
    return found.filter((mention) => mention.words.length === found[0]?.words.length);
  });
}

function chooseThing(route: Route, mentions: readonly Mention[], things: readonly Thing[]): Thing | undefined {
  const { operation, answer, sent } = route;
  const view = operation.method === 'GET' ? answer.view : (sent ?? answer.view);
  const mentioned = mentions.map(({ thing }) => thing).reverse();
  if (!view) {
    // `/books/author/{id}` is about books, and `/authors/{id}/books` too.
    const last = mentions.at(-1);
    const isLabel = last && mentions.at(-2)?.part === last.part - 1 && route.parts[last.part + 1]?.parameter;
    return isLabel ? mentioned[1] : mentioned[0];
  }
  const owners = things.filter(({ views }) => views.some(({ origin }) => origin === view.origin));
  const alike = mentioned.filter((thing) => isViewOf(view, thing));
  const written = operation.method === 'GET' ? undefined : mentioned[0];
  return (
    mentioned.find((thing) => owners.includes(thing)) ??
    alike[0] ??
    written ??
    (owners.length === 1 ? owners[0] : undefined)
  );
}

function isViewOf(view: Shape, { main, views, nouns }: Thing): boolean {
  const known = [...view.properties.keys()].filter((name) => views.some(({ properties }) => properties.has(name)));
  const isNamesake = nouns.has(noun(nameSchema(view)));
  return isNamesake ? measureOverlap(view, main) >= 0.5 : known.length >= view.properties.size * 0.75;
}

function chooseKind(intent: Omit<Intent, 'kind'>, verbs: readonly Verb[]): Intent['kind'] {
  const { route, key, qualifiers, label } = intent;
  const { method } = route.operation;
  const has = (verb: Verb): boolean => verbs.includes(verb);
  const writes = has('create') || has('update') || has('delete');
  if (method === 'HEAD' || method === 'OPTIONS') refuse(`No built-in answers ${method}.`);
  if (method === 'GET' && writes) refuse('It is a GET whose path says that it changes something.');
  if (method === 'GET' || (method === 'POST' && !writes && verbs.length > 0)) {
    return has('count') ? 'count' : readsOne(intent) ? 'read' : 'list';
  }
  if (method === 'DELETE' || has('delete')) return 'delete';
  if (has('update') || method === 'PATCH') return 'update';
  if (key !== undefined && has('create')) refuse(`What it adds to the item in "${key}" is not known.`);
  if (method === 'PUT') return has('create') ? 'create' : 'update';
  return key === undefined && qualifiers.length + label.length === 0 ? 'create' : 'update';
}

function readsOne({ route, key, label, thing }: Omit<Intent, 'kind'>): boolean {
  const { answer, operation, text, name } = route;
  const isId = key !== undefined && label.length === 0 && namesOwnId(key, thing);
  if (answer.form === 'item' || answer.form === 'list') return answer.form === 'item' || isId;
  if (answer.form !== 'unknown') refuse(`Its response is neither one ${thing.name} nor a list of them.`);
  if (key !== undefined) return isId || /(email|username|slug|code|isbn|sku)$/.test(plain(key));
  if (operation.parameters.some((one) => one.required && namesOwnId(one.name, thing) && one.in === 'query'))
    return true;
  const says = listWords(route).some((word) => /^(all|list|search|filter)$/.test(word)) || /\b(all|list)\b/.test(text);
  const isCollection = thing.nouns.has(noun(route.parts.at(-1)?.words.join('') ?? ''));
  return !(says || isCollection || isPlural(name.join('')));
}

/** `id`, `bookId` or `id_book`. */
export function namesOwnId(parameter: string, { nouns }: Pick<Thing, 'nouns'>): boolean {
  const stem = idStem(parameter) ?? /^id(.+)|(.+)id$/.exec(plain(parameter))?.slice(1).join('');
  if (stem === undefined) return /^(pk|key)$/.test(plain(parameter)) || nouns.has(noun(parameter));
  return stem === '' || [...nouns].some((word) => word.endsWith(noun(stem)) || word.startsWith(noun(stem)));
}

function explainNoThing(route: Route): string {
  const { operation, answer, sent, endpoint } = route;
  const report = listWords(route).find((word) => REPORT.test(word));
  if (report) return `"${report}" is worked out from other data, and is not stored.`;
  const [media] = operation.body?.content ?? [];
  if (media && !endpoint.requestBody) return `Its body is ${media.mediaType}, which no built-in stores.`;
  if (!sent && !answer.view) return 'No schema, here or at a path of the same name, says what it stores or shows.';
  const name = (answer.view ?? sent)?.name;
  return operation.method === 'GET'
    ? `No operation stores what it shows${name ? ` (${name})` : ''}, so that seems to be worked out.`
    : `No operation reads back what it is sent${sent?.name ? ` (${sent.name})` : ''}, so it seems to do more than store it.`;
}
