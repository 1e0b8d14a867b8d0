/** @module Our `x-` settings: reading one, and noticing one that is mistyped or misplaced. */
import type { Extension } from './api';
import { checkUnwrapped } from './overlay/unwrapped';
import type { Reader } from './reader';
import { muted } from './reference';
import type { Node } from './source/node';
import { nearest } from './suggest';
import { asFlag, asMap } from './values';

/** `protects` marks those whose absence could leave a route or a row open. */
const SETTINGS = new Map([
  ['x-entity', { kinds: ['schema'], home: 'a schema', protects: true }],
  ['x-action', { kinds: ['operation'], home: 'an operation', protects: true }],
  ['x-groups', { kinds: ['operation', 'tag'], home: 'an operation or a tag', protects: true }],
  ['x-idempotent', { kinds: ['operation'], home: 'an operation', protects: false }],
  ['x-token-prefix', { kinds: ['security scheme'], home: 'a security scheme', protects: false }],
]);

export function readExtension(parent: Node, name: string): Extension | undefined {
  const node = parent.child(name);
  if (node === undefined) return undefined;
  return {
    value: node.data,
    locate(...path) {
      let found = node;
      path.every((key) => found !== (found = found.child(String(key)) ?? found));
      return found.at;
    },
  };
}

/** A setting that is true or false. Any other value is ignored with a warning. */
export function readSwitch(parent: Node, name: string, reader: Reader): Extension | undefined {
  const value = asFlag(parent.child(name), reader);
  const extension = readExtension(parent, name);
  return value === undefined || extension === undefined ? undefined : { ...extension, value };
}

/**
 * A setting that silently did nothing could leave a route or a row unprotected.
 * @returns Whether the member is one of our settings, or close to one.
 */
export function checkExtension(member: Node, kind: string, reader: Reader): boolean {
  if (checkUnwrapped(member, kind, reader)) return true;
  const lacksPrefix = SETTINGS.get(`x-${member.key}`)?.kinds.includes(kind);
  if (!lacksPrefix && !/^x/i.test(member.key)) return false;
  const meant = lacksPrefix ? `x-${member.key}` : nearest(member.key.replace(/ies$/, 'y'), SETTINGS.keys(), 1);
  const setting = SETTINGS.get(meant ?? '');
  if (setting === undefined) return false;
  const { kinds, home, protects } = setting;
  if (member.key !== meant) {
    const message = `"${member.key}" has no effect. Did you mean "${meant}"? If it is for another tool, rename it.`;
    // Documentation tools give a tag its heading with x-group, and no group's name has a space.
    const isHeading = kind === 'tag' && member.key === 'x-group' && /^[^,]+ [^,]+$/.test(member.text ?? '');
    const isFatal = protects && kinds.includes(kind) && !isHeading;
    reader.diagnostics[isFatal ? 'error' : 'warn']('mistypedExtension', message, member.at);
  } else if (!kinds.includes(kind)) {
    if (meant === 'x-groups' && kind === 'document' && listsHeadings(member, reader)) {
      const message = `"x-groups" here lists another tool's headings, and protects nothing. Ours goes on ${home}.`;
      reader.diagnostics.warn('foreignExtension', message, member.at);
    } else {
      const message = `"${meant}" has no effect here. Put it on ${home}. If it is for another tool, rename it.`;
      reader.diagnostics[protects ? 'error' : 'warn']('misplacedExtension', message, member.at);
    }
  }
  return true;
}

/** Documentation tools list the headings that operations name in `x-groupName`, or headings with their tags. */
function listsHeadings(groups: Node, reader: Reader): boolean {
  const quiet = muted(reader);
  const operations = asMap(reader.root.get('paths'), quiet).flatMap((item) => asMap(item, quiet));
  const headings = new Set(operations.flatMap((operation) => operation.get('x-groupName')?.text ?? []));
  const isHeading = (item: Node): boolean =>
    item.text === undefined ? item.get('tags')?.isList === true : headings.has(item.text);
  return groups.items.length > 0 && groups.items.every(isHeading);
}
