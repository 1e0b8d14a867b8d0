/** @module A document given as an object to nodes. The object is only read. */
import { types } from 'node:util';
import { Node, type Source } from './node';

/**
 * Parsers that resolve `$ref`s leave shared and cyclic objects behind. A component schema met in another place, and
 * any object met inside itself, become a `$ref` again.
 */
export function fromObject(document: object, source: Source): Node {
  const components = componentSchemas(document);
  const open = new Map<unknown, Node>();

  function fill(node: Node, value: unknown): void {
    if (types.isDate(value)) {
      // YAML 1.1 parsers turn an unquoted date into midnight UTC.
      node.value = (value.toJSON() as string | null)?.replace('T00:00:00.000Z', '') ?? null;
    } else if (typeof value === 'object' && value !== null) {
      const home = open.get(value)?.fragment ?? components.get(value);
      if (home === undefined || home === node.fragment) return fillCollection(node, value);
      node.value = new Map();
      node.add('$ref').value = home;
    } else if (isData(value)) {
      node.value = value as string | number | bigint | boolean | null;
      source.budget.spendText(node, value);
    }
  }

  function fillCollection(node: Node, value: object): void {
    open.set(value, node);
    if (Array.isArray(value)) {
      node.value = [];
      for (const [index, item] of value.entries()) fill(node.add(String(index)), item);
    } else {
      node.value = new Map();
      const members = types.isMap(value) ? value : Object.entries(value);
      for (const [key, member] of members) if (isData(member)) fill(node.add(String(key)), member);
    }
    open.delete(value);
  }

  function componentSchemas({ components, definitions }: { components?: { schemas?: object }; definitions?: object }) {
    const root = new Node(source);
    const holder = (definitions ? ['definitions'] : ['components', 'schemas']).reduce(
      (parent, key) => new Node(source, 0, parent, key),
      root,
    );
    const homes = new Map<unknown, string>();
    for (const [name, schema] of Object.entries(definitions ?? components?.schemas ?? {})) {
      const isEmpty = Object.keys(schema ?? {}).length === 0;
      if (!isEmpty && !homes.has(schema)) homes.set(schema, new Node(source, 0, holder, name).fragment);
    }
    return homes;
  }

  const root = new Node(source);
  fill(root, document);
  return root;
}

function isData(value: unknown): boolean {
  return value !== undefined && typeof value !== 'function' && typeof value !== 'symbol';
}
