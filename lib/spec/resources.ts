/**
 * @module The names that schemas give themselves with `$id` and `$anchor`.
 * @see https://json-schema.org/draft/2020-12/json-schema-core#name-base-uri-anchors-and-derefe
 */
import { pathToFileURL } from 'node:url';
import type { Node } from './source/node';

interface Declarations {
  /** By absolute URI, and by the `$id` as it was written. */
  readonly ids: Map<string, Node>;
  readonly anchors: Map<string, Node[]>;
}

/** What lies under these keywords is data, unless the keyword is itself a name. */
const DATA = /^(const|default|enum|examples?)$/;
const NAME_MAPS = /^(properties|schemas|definitions|\$defs|responses|parameters|requestBodies|headers)$/;

const cache = new WeakMap<Node, Declarations>();

/** For a file whose nodes have changed. */
export function forgetDeclarations(file: Node): void {
  cache.delete(file);
}

export function findRoot(node: Node): Node {
  return node.parent === undefined ? node : findRoot(node.parent);
}

/** The schema in `file` whose `$id` is the address of a reference, resolved against the `$id`s around that reference. */
export function findById(address: string, reference: Node, file: Node): Node | undefined {
  const { ids } = listDeclarations(file);
  return ids.size === 0 ? undefined : (ids.get(resolveUri(address, findBaseUri(reference))) ?? ids.get(address));
}

/** An anchor belongs to the nearest `$id` around it. One of a nested `$id` is taken if `resource` has none of its own. */
export function findAnchor(name: string, resource: Node): Node | undefined {
  const candidates = listAnchors(name, resource);
  const own = candidates.findLast((schema) => findResource(schema) === findResource(resource));
  return own ?? candidates.findLast((schema) => isWithin(schema, resource));
}

/** Every schema with this anchor in the file of `node`. */
export function listAnchors(name: string, node: Node): readonly Node[] {
  return listDeclarations(findRoot(node)).anchors.get(name) ?? [];
}

function isWithin(node: Node | undefined, ancestor: Node): boolean {
  return node !== undefined && (node === ancestor || isWithin(node.parent, ancestor));
}

/** Before 2019 an `$id` could be a bare fragment, which starts no resource. */
function readId(node: Node): string | undefined {
  const id = node.get('$id')?.text;
  return id === undefined || id.startsWith('#') ? undefined : id;
}

function findResource(node: Node): Node {
  return node.parent === undefined || readId(node) !== undefined ? node : findResource(node.parent);
}

function findBaseUri(node: Node): string {
  const outer = node.parent === undefined ? pathToFileURL(node.source.file ?? 'spec').href : findBaseUri(node.parent);
  const id = readId(node);
  return id === undefined ? outer : resolveUri(id, outer);
}

function resolveUri(address: string, base: string): string {
  const uri = URL.canParse(address, base) ? new URL(address, base).href : address;
  return uri.replace(/#$/, '');
}

function listDeclarations(file: Node): Declarations {
  const known = cache.get(file);
  if (known !== undefined) return known;
  const found: Declarations = { ids: new Map(), anchors: new Map() };

  const visit = (node: Node): void => {
    const id = readId(node);
    if (id !== undefined) found.ids.set(id, node).set(findBaseUri(node), node);
    const oldStyle = /^#([^/]+)$/.exec(node.get('$id')?.text ?? '')?.[1];
    for (const name of new Set([node.get('$anchor')?.text, node.get('$dynamicAnchor')?.text, oldStyle])) {
      if (name === undefined) continue;
      const schemas = found.anchors.get(name) ?? [];
      schemas.push(node);
      found.anchors.set(name, schemas);
    }
    for (const child of node.isList ? node.items : node.members) {
      const isData = DATA.test(child.key) && !NAME_MAPS.test(node.key);
      if (child.size > 0 && !isData) visit(child);
    }
  };
  visit(file);
  cache.set(file, found);
  return found;
}
