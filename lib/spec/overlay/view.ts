/** @module The spec as an overlay's targets see it: one document, laid out as the published one is. */
import type { Reader } from '../reader';
import type { Node } from '../source/node';

/** What a first reading has found out about a spec of several files. */
export interface Survey {
  readonly reader: Reader;
  readonly names: ReadonlyMap<Node, string>;
}

/** Schemas from other files appear among the components. Anything else from there appears in place of its `$ref`. */
export class SpecView {
  /** The schemas that no component names, by the node that holds the components. */
  private readonly brought = new Map<Node, ReadonlyMap<string, Node>>();

  constructor(
    readonly root: Node,
    private readonly survey?: Survey,
  ) {
    if (survey === undefined) return;
    const { version, schemas } = survey.reader;
    const named = [...survey.names].filter(
      ([node, name]) => node.source !== root.source && !schemas.components.has(name),
    );
    if (named.length === 0) return;
    const home = version === '2.0' ? ['definitions'] : ['components', 'schemas'];
    const holder = home.reduce((parent, key) => this.ensureObject(parent, key), root);
    this.brought.set(holder, new Map(named.map(([node, name]) => [name, node])));
  }

  /** The node that holds what `node` shows: itself, or the end of its `$ref`s into other files. */
  settle(node: Node): Node {
    return this.listLayers(node).at(-1) ?? node;
  }

  /** By key or index. Empty for a scalar. */
  listChildren(node: Node): Map<string, Node> {
    const layers = this.listLayers(node).reverse();
    const children = layers.flatMap((layer, index) => {
      if (layer.isList) return layer.items;
      return index === 0 ? layer.members : layer.members.filter(({ key }) => key !== '$ref');
    });
    const entries = children.map((child): [string, Node] => [child.key, child]);
    return new Map([...entries, ...(this.brought.get(node) ?? [])]);
  }

  /** As plain data, made only as far as it is read. A part that is met inside itself is left as its `$ref`. */
  show(node: Node = this.root, around: readonly Node[] = []): unknown {
    const settled = this.settle(node);
    if (around.includes(settled)) return node.data;
    if (!settled.isObject && !settled.isList) {
      return typeof settled.value === 'bigint' ? Number(settled.value) : settled.value;
    }
    const trail = [...around, settled];
    if (settled.isList) return settled.items.map((item) => this.show(item, trail));
    const find = (key: string | symbol): Node | undefined => this.findChild(node, String(key));
    const get = (_: object, key: string | symbol): unknown => {
      const child = find(key);
      return child && this.show(child, trail);
    };
    const handler: ProxyHandler<object> = {
      get,
      has: (_, key) => find(key) !== undefined,
      ownKeys: () => [...this.listChildren(node).keys()],
      getOwnPropertyDescriptor: (_, key) =>
        find(key) && { enumerable: true, configurable: true, get: () => get(_, key) },
    };
    return new Proxy({}, handler);
  }

  findChild(node: Node, key: string): Node | undefined {
    const layers = key === '$ref' ? [this.settle(node)] : this.listLayers(node);
    return this.brought.get(node)?.get(key) ?? layers.flatMap((layer) => layer.child(key) ?? [])[0];
  }

  /** The node at a path of what `show` gives. */
  find(path: readonly (string | number)[]): Node | undefined {
    return path.reduce<Node | undefined>((node, key) => node && this.findChild(node, String(key)), this.root);
  }

  private listLayers(node: Node): Node[] {
    const layers = new Set([node]);
    for (const layer of layers) {
      const next = this.survey && this.followOut(layer, this.survey);
      if (next !== undefined) layers.add(next);
    }
    return [...layers];
  }

  private followOut(node: Node, { reader, names }: Survey): Node | undefined {
    const reference = node.get('$ref');
    const target = reference && reader.targets.get(reference);
    if (target === undefined || target.source === this.root.source) return undefined;
    return reader.schemas.pointers.has(node) || !names.has(target) ? target : undefined;
  }

  private ensureObject(parent: Node, key: string): Node {
    const child = this.findChild(parent, key) ?? this.settle(parent).add(key);
    if (child.size === 0) child.value = new Map();
    return child;
  }
}
