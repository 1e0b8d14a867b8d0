/** @module Following `$ref`s, within a file and to other local files. */
import { existsSync } from 'node:fs';
import { basename, dirname, resolve as resolvePath } from 'node:path';
import { Diagnostics, fail, shortPath, SpecError } from './diagnostics';
import { LimitError, LIMITS } from './limits';
import type { Reader } from './reader';
import { findAnchor, findById, findRoot } from './resources';
import type { Node } from './source/node';
import { didYouMean } from './suggest';

/** Past these, looking for a near name would take longer than reading the spec. */
const MOST_SUGGESTIONS = 100;
const MOST_CANDIDATES = 5000;

/** The node that a reference's text leads to. If there is none, that is reported. */
export function follow(reference: Node, reader: Reader): Node | undefined {
  try {
    return findTarget(reference, reader, 0);
  } catch (error) {
    if (!(error instanceof SpecError) || error instanceof LimitError) throw error;
    for (const diagnostic of error.diagnostics) reader.diagnostics.add(diagnostic);
    return undefined;
  }
}

/** What a node stands for: itself, or the end of its chain of `$ref`s with their siblings laid over it. */
export function resolve(node: Node | undefined, reader: Reader): Node | undefined {
  const siblings: Node[] = [];
  for (let links = 0; node !== undefined; links++) {
    const reference = node.child('$ref');
    reader.budget.spend(node, 1 + node.size);
    if (reference === undefined) {
      return siblings.length > 0 && node.isObject ? node.withMembers([...node.members, ...siblings.reverse()]) : node;
    }
    if (links > LIMITS.depth) {
      reader.diagnostics.error('circularRef', ENDLESS, reference.at);
      return undefined;
    }
    for (const member of node.members.reverse()) if (member !== reference) siblings.push(member);
    node = follow(reference, reader);
  }
  return undefined;
}

/** A reader whose findings are dropped, for parts that are published but not served. */
export function muted(reader: Reader): Reader {
  return { ...reader, diagnostics: new Diagnostics() };
}

const ENDLESS = 'This $ref leads only to other $refs. Make one of them a definition.';

function findTarget(reference: Node, reader: Reader, links: number): Node {
  let target = reader.targets.get(reference);
  if (target !== undefined) return target;
  if (links > LIMITS.depth) fail('circularRef', ENDLESS, reference.at);
  if (typeof reference.value !== 'string' || reference.value.trim() === '') {
    fail('brokenRef', 'A $ref must be a string. Put it in quotes: YAML reads a bare "#" as a comment.', reference.at);
  }
  const [, address = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(reference.value.trim()) ?? [];
  const start = findStart(address, reference, reader);
  if (!/^(\/|$)/.test(fragment)) {
    target = findAnchor(fragment, start);
  } else {
    const moved = address === '' ? findMoved(fragment, start, reference, reader) : undefined;
    target = moved ?? descend(start, fragment, reference, reader, links);
  }
  if (target === undefined) {
    fail('brokenRef', `No $anchor is named "${fragment}". For a path, write "#/${fragment}".`, reference.at);
  }
  reader.targets.set(reference, target);
  return target;
}

/** The file, or the schema with an `$id`, that the part before `#` names. */
function findStart(address: string, reference: Node, reader: Reader): Node {
  const root = reference.base ?? findRoot(reference);
  if (address === '') {
    // Below an `$id`, "#" means that schema. Many authors mean the file all the same.
    const first = /^#\/([^/]+)/.exec(reference.text ?? '')?.[1];
    for (let scope = reference.parent; scope !== undefined; scope = scope.parent) {
      if (scope.get('$id')?.text !== undefined && (first === undefined || scope.child(first))) return scope;
    }
    return root;
  }
  const identified = findById(address, reference, root) ?? findById(address, reference, reader.root);
  if (identified !== undefined) return identified;
  if (/^([a-z][a-z\d+.-]+:|\/\/)/i.test(address)) {
    const local = `./vendor/${basename(address.replace(/\?.*/s, '')) || 'schema.yaml'}`;
    const remedy = `Save ${address} beside the spec and refer to that copy, as in "${local}".`;
    fail('remoteRef', `A remote $ref is never fetched. ${remedy}`, reference.at);
  }
  const folder = dirname(root.source.file ?? resolvePath('spec'));
  const [decoded = '', literal = ''] = [percentDecode(address), address].map((path) =>
    resolvePath(folder, path.replace(/\\/g, '/')),
  );
  return reader.files.load(decoded !== literal && existsSync(literal) ? literal : decoded, reference);
}

const SCHEMA_POINTER = /^\/(definitions|\$defs|components\/schemas)\/([^/]+)$/;

/**
 * A schema that was pasted in from JSON Schema, or from another version of OpenAPI, still points at the place where
 * its definitions were. They now lie in a schema around the reference, or among the document's own.
 */
function findMoved(fragment: string, start: Node, reference: Node, reader: Reader): Node | undefined {
  const [, holder, name] = SCHEMA_POINTER.exec(percentDecode(fragment)) ?? [];
  if (holder === undefined || name === undefined) return undefined;
  const [first = ''] = holder.split('/');
  if (start.child(first) !== undefined || start.get('$ref') !== undefined) return undefined;

  let found: Node | undefined;
  for (let outer = reference.parent; outer !== undefined && found === undefined; outer = outer.parent) {
    const holders = [outer.get('$defs'), outer.get('definitions'), outer.get('components')?.get('schemas')];
    found = holders.map((candidate) => candidate?.get(name)).find((schema) => schema !== undefined);
  }
  if (found === undefined) return undefined;
  const message = `"${reference.text}" leads nowhere, so "#${found.pointer}" is used. Correct the reference.`;
  reader.diagnostics.warn('movedRef', message, reference.at);
  return found;
}

function descend(start: Node, fragment: string, reference: Node, reader: Reader, links: number): Node {
  let node = start;
  for (const segment of fragment === '/' ? [] : fragment.split('/').slice(1)) {
    const [key = '', literal = ''] = [percentDecode(segment), segment].map((text) =>
      text.replace(/~1/g, '/').replace(/~0/g, '~'),
    );
    let next: Node | undefined;
    // A pointer may pass through a part that was itself moved to another file.
    for (let hops = links + 1; (next = node.child(key) ?? node.child(literal)) === undefined; hops++) {
      const onward = node.get('$ref');
      if (onward === undefined || onward === reference) missing(key, node, reference, reader);
      if (hops > LIMITS.depth) fail('circularRef', ENDLESS, reference.at);
      node = findTarget(onward, reader, hops);
    }
    node = next;
  }
  return node;
}

function missing(key: string, parent: Node, reference: Node, reader: Reader): never {
  const file = parent.source === reference.source ? '' : shortPath(parent.source.file ?? '');
  const place = parent.parent === undefined ? file || 'the document' : `${file}#${parent.pointer}`;
  const isWorthIt = reader.diagnostics.size < MOST_SUGGESTIONS && parent.size < MOST_CANDIDATES;
  const keys = isWorthIt ? parent.members.map((member) => member.key) : [];
  const advice = didYouMean(key, keys) || ' Define it, or correct the reference.';
  fail('brokenRef', `"${reference.text}" leads nowhere: ${place} has no "${key}".${advice}`, reference.at);
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
