/** @module The report as text for a terminal of 100 columns. */
import type { DeleteRule, IdModel, IndexModel } from '../../store/model';
import { paint, type Colour } from '../terminal';
import type { EntityReport, OperationReport, Report } from './report';
import type { QueryReport } from './queries';

const WIDTH = 100;
/** With more operations than this, nobody reads the whole list, so a line for each tag follows it. */
const SKIMMED = 40;
const ASSIGNED: Readonly<Record<IdModel['assign'], string>> = {
  counter: 'counted up from 1',
  uuid: 'a UUID',
  never: 'given by the client',
};
const ON_DELETE: Readonly<Record<DeleteRule, string>> = {
  cascade: 'deleted with it',
  restrict: 'blocks its deletion',
  unlink: 'cleared when it is deleted',
  keep: 'kept when it is deleted',
};
const SERVED: Readonly<Record<OperationReport['servedBy'], readonly [string, Colour]>> = {
  'built-in': ['built-in', 'green'],
  handler: ['handler', 'cyan'],
  nothing: ['501', 'yellow'],
};

/** @param command The command line that prints suggestions. */
export function textOf(report: Report, command = 'cdk-openapi-stack suggest'): string {
  const { operations, entities, slots } = report;
  const tags = new Map<string, OperationReport[]>();
  for (const operation of operations) tags.set(operation.tag, [...(tags.get(operation.tag) ?? []), operation]);
  // The list of operations already says this.
  const warnings = report.warnings.filter(({ code }) => code !== 'needsHandler');
  const suggested = operations.filter((operation) => operation.suggested).length;
  const further = suggested > 0 ? [`"${command}" would serve ${suggested} more.`] : [];
  const table =
    entities.length > 0
      ? [`${counted(entities.length, 'entity', 'entities')} in one table with ${slots} indexes.`]
      : [];

  return [
    wrap(`${report.title} ${report.version}`).map((line) => paint('bold', line)),
    ...entities.map(entityLines),
    ...[...tags].map(([tag, members]) => [
      ...wrap(`Tag ${tag}`).map((line) => paint('bold', line)),
      ...members.flatMap(operationLines),
    ]),
    operations.length > SKIMMED && tags.size > 1 ? tagLines(tags) : [],
    warnings.flatMap(({ message }) => labelled('warning', 'yellow', message, 9)),
    [`${counted(operations.length, 'operation', 'operations')}: ${tally(operations)}.`, ...further, ...table],
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function countOf(operations: readonly OperationReport[], kind: OperationReport['servedBy']): number {
  return operations.filter(({ servedBy }) => servedBy === kind).length;
}

function tagLines(tags: ReadonlyMap<string, readonly OperationReport[]>): string[] {
  const kinds = Object.keys(SERVED) as OperationReport['servedBy'][];
  const cells = (texts: readonly string[]): string => `${texts.map((text) => text.padStart(10)).join('')}  `;
  const heading = cells(kinds.map((kind) => SERVED[kind][0]));
  return [
    paint('bold', `${heading}Tag (show one with --tag)`),
    ...[...tags].flatMap(([tag, members]) =>
      labelled(cells(kinds.map((kind) => String(countOf(members, kind)))), 'dim', tag, heading.length),
    ),
  ];
}

function tally(operations: readonly OperationReport[]): string {
  const count = (kind: OperationReport['servedBy']): number => countOf(operations, kind);
  return `${count('built-in')} built in, ${count('handler')} with a handler, ${count('nothing')} answering 501`;
}

function entityLines(entity: EntityReport): string[] {
  const { name, key, id, owner, createdOnMention, shards } = entity;
  const matchedBy = [id.field, createdOnMention?.nameField ?? []].flat().join(' or ');
  const rows: [string, readonly string[]][] = [
    ['why', [entity.reason]],
    ['schemas', joined(entity.views)],
    ['key', [`${key}#<${id.field}>, ${id.type === 'integer' ? 'an integer' : 'a string'}, ${ASSIGNED[id.assign]}`]],
    ['access', [accessText(entity)]],
    [
      'account',
      entity.account
        ? [
            `one for each user, changed by its holder${(owner?.groups ?? []).map((group) => `, by the group ${group}`).join('')} and by operations with x-groups`,
          ]
        : [],
    ],
    ['created', createdOnMention ? [`on first mention, matched by ${matchedBy}`] : []],
    [
      'private',
      owner && !owner.read
        ? [`to the user in ${owner.field}${owner.groups.map((group) => `, and to the group ${group}`).join('')}`]
        : [],
    ],
    [
      'relations',
      entity.relations.map(
        ({ field, target, many, onDelete, unlinked }) =>
          `${field} -> ${target}${many ? '[]' : ''}, ${ON_DELETE[onDelete]} (${onDelete})${unlinked ? ', unlinked' : ''}`,
      ),
    ],
    ['lists', entity.collections.map(({ field, source, via }) => `${field} <- ${source}.${via}`)],
    ['members', (entity.memberships ?? []).map((one) => `${one.name}: ${one.target ?? 'users'}`)],
    ['expires', entity.expires ? [`at ${entity.expires.field}`] : []],
    ['unique', joined(entity.unique)],
    ['stamps', joined(entity.stamps.map(({ field, format }) => `${field} (${format})`))],
    ['indexes', entity.indexes.map(indexText)],
    [
      'counts',
      (entity.counts ?? []).map(
        ({ fields, filling }) => `${fields.join(' and ') || 'all'}${filling ? ', once migrated' : ''}`,
      ),
    ],
    ['deletes', entity.neverDeleted ? ['never'] : []],
    ['reads', entity.eventualReads ? ['eventually consistent'] : []],
    ['shards', shards > 1 ? [String(shards)] : []],
  ];
  return [
    ...wrap(`Entity ${name}`).map((line) => paint('bold', line)),
    ...rows.flatMap(([label, texts]) =>
      texts.flatMap((text, position) => labelled(position === 0 ? `  ${label}` : '', 'dim', text, 13)),
    ),
  ];
}

function accessText({ access: { read, write }, owner, account }: EntityReport): string {
  if (read.length + write.length === 0) return account ? 'each user reaches only their own' : 'only through handlers';
  const [readers, writers] = [read, write].map((callers) => callers.join(', or ') || 'handlers only');
  const who = readers === writers ? `read and written by ${readers}` : `read by ${readers}; written by ${writers}`;
  if (!owner) return `every row is ${who}`;
  if (owner.read) {
    const shown = read.length > 0 ? `every row is read by ${readers}` : 'no built-in shows every row';
    const groups = owner.groups.map((group) => ` or the group ${group}`).join('');
    // The line on the account says who changes it.
    return account || write.length === 0
      ? shown
      : `${shown}; written by ${writers}, and then only by its owner${groups}`;
  }
  return `${who}, each their own rows${owner.groups.length > 0 ? ` (${owner.groups.join(' and ')}: all rows)` : ''}`;
}

function indexText({ slot, fields, sort, filling }: IndexModel): string {
  const pattern = fields.length === 0 ? 'all' : `by ${fields.join(' and ')}`;
  return `${slot > 0 ? `gsi${slot}` : 'links'} ${pattern}${sort === undefined ? '' : `, sorted by ${sort}`}${filling ? ', until migrated incomplete' : ''}`;
}

function operationLines({
  name,
  method,
  path,
  auth,
  groups = [],
  servedBy,
  builtIn,
  reason,
  queries = [],
}: OperationReport): string[] {
  const [label, colour] = SERVED[servedBy];
  const notes = [name, auth !== 'none' && `sign-in ${auth}`, ...groups.map((list) => `group ${list.join(' or ')}`)]
    .filter(Boolean)
    .join(', ');
  const why = servedBy !== 'handler' ? [reason] : builtIn ? [`Its builtIn(): ${reason}`] : [];
  return [
    ...labelled(`  ${label}`, colour, `${method} ${path} (${notes})`, 12),
    ...[...why, ...queryTexts(queries)]
      .flatMap((text) => wrap(text, 14))
      .map((line) => `${' '.repeat(14)}${paint('dim', line)}`),
  ];
}

/** Cases that are served alike share a line. */
function queryTexts(queries: readonly QueryReport[]): string[] {
  const cases = new Map<string, string[]>();
  const sorts = queries.filter(({ given, fix }) => fix && given?.startsWith('sort by '));
  for (const query of queries) {
    const { given = 'no filter', index, reads } = query;
    const isOneOfMany = sorts.length > 1 && sorts.includes(query);
    const fix = isOneOfMany ? query.fix?.replace(/sort: [^ }]+/, 'sort: <field>') : query.fix;
    const how = {
      matches: `served by ${index === 'membership' ? 'the membership' : index}`,
      more: `reads more of ${index} than it returns`,
      everything: 'reads everything',
    }[reads];
    const text = `${how}.${fix ? ` To fix that, add ${fix} to x-entity.indexes${isOneOfMany ? ', for a sort that callers need' : ''}.` : ''}`;
    cases.set(text, [...(cases.get(text) ?? []), given]);
  }
  return [...cases].map(([text, given]) =>
    queries.length === 1 ? `It ${text.replace(/^served/, 'is served')}` : `With ${given.join(', ')}: ${text}`,
  );
}

function labelled(label: string, colour: Colour, text: string, indent: number): string[] {
  return wrap(text, indent).map(
    (line, position) => (position === 0 ? paint(colour, label.padEnd(indent)) : ' '.repeat(indent)) + line,
  );
}

/** All text from the spec comes through here, and loses whatever a terminal would act on. */
function wrap(text: string, indent = 0): string[] {
  const width = WIDTH - indent;
  const safe = text
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\p{Cf}]/gu, '\uFFFD')
    .trim();
  // Up to the last space that fits; within a longer word, up to the last slash; failing that, anywhere.
  const line = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S.{0,${width - 2}}/|\\S.{0,${width - 1}}`, 'gu');
  return safe.match(line) ?? [];
}

function joined(texts: readonly string[]): string[] {
  return texts.length > 0 ? [texts.join(', ')] : [];
}

function counted(count: number, one: string, many: string): string {
  return `${count} ${count === 1 ? one : many}`;
}
