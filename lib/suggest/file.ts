/** @module The overlay as text: a new file, or an existing one with actions added and all else untouched. */
import { Document, isMap, isScalar, isSeq, parseDocument, visit } from 'yaml';
import { groupBy, isOperation, toUpdate, type Proposal } from './proposal';

/** The key under which the file lists all that was ever suggested. */
const HISTORY = 'x-suggested';
const WIDTH = 118;

const INTRODUCTION = [
  'Settings for cdk-openapi-stack, applied on top of the spec. "suggest" guessed them, so review them and edit freely.',
  'Running it again only adds what is new.',
];
const HISTORY_NOTE = 'What has been suggested, so that what you delete stays deleted. Remove an entry to get it again.';

/** One action of an overlay. */
export interface Entry {
  readonly heading: string;
  readonly comments: readonly string[];
  /** Absent for a comment that stands alone. */
  readonly target?: string;
  /** Absent for an action that removes its target. */
  readonly update?: unknown;
}

export const DECISIONS = 'Who reaches what';

/** Decisions come first, then each entity with its operations. */
export function arrange(proposals: readonly Proposal[], findTarget: (proposal: Proposal) => string): Entry[] {
  const toEntry = (heading: string, group: readonly Proposal[], target: string): Entry => ({
    heading,
    comments: [...new Set(group.map(({ why }) => why))],
    target,
    update: toUpdate(group),
  });
  const decisions = proposals.filter(({ isDecision }) => isDecision);
  const decided = [
    ...groupBy(decisions, ({ why, path, value }) => JSON.stringify([path, why, value])).values(),
  ].flatMap((group) => {
    const targets = joinTargets(group.map(findTarget));
    // An update adds to a list, so one that is to be replaced must go first.
    const replaced = group.filter(({ on, path }) => path[0] === 'security' && isOperation(on) && on.security);
    const entries = [
      ...replaced.map((proposal): Entry => ({
        heading: DECISIONS,
        comments: [],
        target: `${findTarget(proposal)}.security`,
      })),
      ...targets.map((target) => toEntry(DECISIONS, group.slice(0, 1), target)),
    ];
    return entries.map((entry, at) => ({
      ...entry,
      comments: at === 0 ? group.slice(0, 1).map(({ why }) => why) : [],
    }));
  });
  const rest = proposals.filter(({ isDecision }) => !isDecision);
  const sections = [...groupBy(rest, ({ section }) => section)].sort(
    ([a], [b]) => Number(a.includes(' ')) - Number(b.includes(' ')),
  );
  const others = sections.flatMap(([section, own]) =>
    [...groupBy(own, findTarget)].map(([target, group]) => toEntry(section, group, target)),
  );
  return [...decided, ...others];
}

/** The methods of one path share a target. */
function joinTargets(targets: readonly string[]): string[] {
  const split = targets.map((target) => /^(.*\])\.(get|put|post|patch|delete)$/.exec(target)?.slice(1) ?? [target]);
  return [...groupBy(split, ([path]) => path)].map(([path = '', group]) => {
    const methods = group.flatMap(([, method]) => method ?? []);
    return methods.length > 1 ? `${path}[${methods.map((one) => `'${one}'`).join(',')}]` : [path, ...methods].join('.');
  });
}

export function readHistory(text: string | undefined): Set<string> {
  const history = text === undefined ? undefined : parseDocument(text).get(HISTORY);
  return new Set(isSeq(history) ? history.items.flatMap((item) => (isScalar(item) ? String(item.value) : [])) : []);
}

export function writeOverlay(
  existing: string | undefined,
  title: string,
  entries: readonly Entry[],
  keys: readonly string[],
): string {
  const info = toFlow({ title: `Settings for ${toLine(title)}`, version: '1' });
  const start = [...INTRODUCTION.map((line) => `# ${line}`), 'overlay: 1.0.0', `info: ${info}`, 'actions:', ''].join(
    '\n',
  );
  const text = existing ?? start;
  const ending = text.includes('\r\n') ? '\r\n' : '\n';
  const history = [...new Set([...readHistory(text), ...keys])];
  return addHistory(addActions(toBlockStyle(text.replaceAll('\r\n', '\n')), entries), history).replaceAll('\n', ending);
}

/** Lines can only be added to a mapping and a list that are written as lines. */
function toBlockStyle(text: string): string {
  const document = parseDocument(text, { intAsBigInt: true });
  const { contents } = document;
  const actions = document.get('actions');
  const isFlow = (isMap(contents) && contents.flow) || (isSeq(actions) && actions.flow);
  if (!isFlow && document.has('actions')) return text.replace(/\n?$/, '\n');
  if (isMap(contents)) contents.flow = false;
  if (isSeq(actions) && actions.items.length > 0) actions.flow = false;
  else document.set('actions', null);
  return document.toString({ nullStr: '', lineWidth: 0 });
}

function addActions(text: string, entries: readonly Entry[]): string {
  const { contents } = parseDocument(text);
  const pair = isMap(contents) ? contents.items.find(({ key }) => isScalar(key) && key.value === 'actions') : undefined;
  const list = isSeq(pair?.value) ? pair.value : undefined;
  const [start = 0] = list?.range ?? [];
  const indent = list ? ' '.repeat(start - text.lastIndexOf('\n', start) - 1) : '  ';
  const last = list?.items.at(-1)?.range[1] ?? pair?.key.range[1] ?? text.length;
  const end = text.indexOf('\n', last - 1) + 1;

  // Later decisions join the earlier ones, where a reviewer looks for them.
  const earlier = new RegExp(`^ *# ---- ${DECISIONS} ----\\n[^]*?(?=\\n *# ---- )`, 'm').exec(text.slice(0, end));
  const joined = earlier ? entries.filter(({ heading }) => heading === DECISIONS) : [];
  const middle = earlier ? earlier.index + earlier[0].length : end;
  const rest = entries.filter((entry) => !joined.includes(entry));
  const format = (some: readonly Entry[], current?: string): string =>
    some
      .flatMap(({ heading, comments, target, update }, at) => [
        ...(heading === (some[at - 1]?.heading ?? current)
          ? []
          : [...((at > 0 && some[at - 1]?.target) || list ? [''] : []), `# ---- ${toLine(heading)} ----`]),
        ...comments.flatMap((comment) => wrap(toLine(comment).split(' '), WIDTH - 4).map((line) => `# ${line}`)),
        ...(target === undefined ? [''] : formatAction(target, update)),
      ])
      .map((line) => `${line && indent}${line}\n`)
      .join('');
  return text.slice(0, middle) + format(joined, DECISIONS) + text.slice(middle, end) + format(rest) + text.slice(end);
}

function formatAction(target: string, update: unknown): string[] {
  const start = `- target: ${new Document(target).toString({ lineWidth: 0 }).trimEnd()}`;
  return [start, ...(update === undefined ? formatMember('remove', true, 2) : formatMember('update', update, 2))];
}

function addHistory(text: string, keys: readonly string[]): string {
  const { contents } = parseDocument(text);
  const pair = isMap(contents) ? contents.items.find(({ key }) => isScalar(key) && key.value === HISTORY) : undefined;
  const lines = wrap(
    keys.map((key) => `${toFlow(key)},`),
    WIDTH - 2,
  );
  const member = `${HISTORY}: [\n${lines.map((line) => `  ${line}\n`).join('')} ]`;
  if (!pair) return `${text.replace(/^\.\.\.\s*$(?![^])/m, '')}\n# ${HISTORY_NOTE}\n${member}\n`;
  const end = pair.value?.range[1] ?? pair.key.range[1];
  return `${text.slice(0, pair.key.range[0])}${member}${text[end - 1] === '\n' ? '\n' : ''}${text.slice(end)}`;
}

/** On one line where that fits. */
function formatMember(key: string, value: unknown, depth: number): string[] {
  const start = `${' '.repeat(depth)}${toFlow(key)}:`;
  const line = `${start} ${toFlow(value)}`;
  if (line.length <= WIDTH - 2 || typeof value !== 'object' || value === null || Array.isArray(value)) return [line];
  return [start, ...Object.entries(value).flatMap(([name, inner]) => formatMember(name, inner, depth + 2))];
}

export function toFlow(value: unknown): string {
  const document = new Document([value], { aliasDuplicateObjects: false });
  visit(document, {
    Scalar: (_, node) =>
      void (typeof node.value === 'string' && /[\p{Cc}\p{Cf}]/u.test(node.value) && (node.type = 'QUOTE_DOUBLE')),
  });
  const text = document.toString({
    collectionStyle: 'flow',
    lineWidth: 0,
    singleQuote: true,
    doubleQuotedAsJSON: true,
  });
  // Without the list around it, which makes a text be quoted as it must be within one.
  return text.trimEnd().slice(2, -2);
}

/** Text from the spec must not end a comment, or reach a terminal with control characters in it. */
export function toLine(text: string): string {
  return text.replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim();
}

function wrap(pieces: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + piece.length < width) lines[lines.length - 1] = `${last} ${piece}`;
    else lines.push(piece);
  }
  return lines;
}
