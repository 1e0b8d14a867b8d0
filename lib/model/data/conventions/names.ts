/** @module Names compared as people mean them, whatever their case, separators or number. */

export function words(name: string): string[] {
  return name
    .replace(/(\p{Lu})(\p{Lu}(?!s\b)\p{Ll})/gu, '$1 $2')
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/** `due_date`, `dueDate` and `Due-Date` all give `duedate`. */
export function plain(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');
}

export function pascal(name: string): string {
  return name
    .split(/[^\p{L}\p{N}]+/u)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

export function camel(name: string): string {
  return pascal(words(name).join(' ')).replace(/^./u, (first) => first.toLowerCase());
}

const PLURALS: readonly (readonly [RegExp, string])[] = [
  [/(p)eople$/i, '$1erson'],
  [/(child)ren$/i, '$1'],
  [/(series|species|news|ss|status|campus|alias|sis)$/i, '$1'],
  [/(movie|cookie|calorie|zombie|cache|niche)s$/i, '$1'],
  [/(quiz)zes$/i, '$1'],
  [/(analy|diagno|the)ses$/i, '$1sis'],
  [/(shel|wol|hal|lea)ves$/i, '$1f'],
  [/(ind)ices$/i, '$1ex'],
  [/([^aeiou])ies$/i, '$1y'],
  [/(ss|x|ch|sh|status|campus|bonus|bus|alias|hero|potato|tomato)es$/i, '$1'],
  [/(.)s$/i, '$1'],
];

export function singular(name: string): string {
  const rule = PLURALS.find(([plural]) => plural.test(name));
  return rule ? name.replace(...rule) : name;
}

export function isPlural(name: string): boolean {
  return singular(name) !== name;
}

/** What a name is the name of: `book-reviews` and `BookReview` both give `bookreview`. */
export const noun = memoize((name): string => singular(plain(name)));

const VIEW_PREFIX = /^(New|Create|Add|Update|Patch|Patched|Get)(?=\p{Lu})/u;
const VIEW_SUFFIX =
  /(?<=.)(Read|Response|Resp|Dto|DTO|Out|Output|Public|Model|Resource|Schema|View|Details?|Summary|Fields|Base|Full|Entity|Create|Update|Input|In|InDB|With\p{Lu}.*)$/u;

/** The thing that a schema is a view of: `Library.BookReadDto` gives `Book`. */
export function subject(schemaName: string): string {
  const parts = schemaName.split('.');
  let name = pascal(parts.at(-1)!).replace(VIEW_PREFIX, '');
  while (VIEW_SUFFIX.test(name)) name = name.replace(VIEW_SUFFIX, '');
  return name;
}

/** For `authorId` or `author_ids`, `author`; for a bare `id`, nothing but the empty text. */
export const idStem = memoize((name): string | undefined => {
  const parts = words(name);
  return /^(id|uuid|guid)s?$/.test(parts.at(-1) ?? '') ? parts.slice(0, -1).join('') : undefined;
});

/** The same few thousand names are asked about many times over. */
function memoize<T>(work: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => (known.has(name) ? known : known.set(name, work(name))).get(name) as T;
}

/** Orders by code unit, which no locale changes. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
