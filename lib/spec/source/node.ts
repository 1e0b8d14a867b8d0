/** @module A value of a document together with its place. JSON, YAML and objects are all read into this one tree. */
import type { Location } from '../diagnostics';
import { LIMITS, refuseDepth, type Budget } from '../limits';

export type Scalar = string | number | bigint | boolean | null;

/** One file's text, or the stand-in for a document given as an object. */
export class Source {
  /** Members that lost their place to a later one with the same key. */
  readonly overwritten: Node[] = [];
  private lineStarts?: number[];

  constructor(
    readonly budget: Budget,
    readonly file?: string,
    readonly text = '',
    private readonly isModule = false,
  ) {}

  locate(offset: number, pointer = ''): Location {
    if (this.file === undefined) return { pointer };
    // A module's document has no lines.
    if (this.isModule) return { file: this.file, pointer };
    const starts = (this.lineStarts ??= lineStarts(this.text));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: offset - (starts[low] ?? 0) + 1, pointer };
  }
}

export class Node {
  value: Scalar | Node[] | Map<string, Node> = null;
  /** How a number or boolean was spelled. It is the value meant when `version: 1.10` lacks its quotes. */
  spelling?: string;
  /** For a value that an overlay has set: where it is written. */
  origin?: Node;
  /** For such a value: the root of the file at which it starts, if it is a reference. */
  base?: Node;
  readonly depth: number;

  /** @param offset Where its key starts, or the value itself if it has none. */
  constructor(
    readonly source: Source,
    readonly offset = 0,
    readonly parent?: Node,
    public key = '',
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1;
  }

  /** Adds a member to this object, or an item to this list. */
  add(key: string, offset = 0): Node {
    const child = new Node(this.source, offset, this, key);
    if (child.depth > LIMITS.depth) refuseDepth(child.at);
    this.source.budget.spend(child);
    this.source.budget.spendText(child, key);
    if (this.value instanceof Map) {
      const earlier = this.value.get(key);
      if (earlier !== undefined) this.source.overwritten.push(earlier);
      this.value.set(key, child);
    } else {
      (this.value as Node[]).push(child);
    }
    return child;
  }

  /** Takes out a member or an item. Later items move up. */
  remove(child: Node): void {
    if (this.value instanceof Map) this.value.delete(child.key);
    if (!Array.isArray(this.value)) return;
    this.value = this.value.filter((item) => item !== child);
    this.value.forEach((item, index) => (item.key = String(index)));
  }

  /** Takes the value of a scalar, or becomes an empty object or list like `model`. */
  imitate(model: Node, origin: Node, base: Node): void {
    this.value = model.isObject ? new Map() : model.isList ? [] : model.value;
    this.spelling = model.spelling;
    this.origin = origin;
    this.base = base;
    this.source.budget.spendText(this, this.value);
  }

  setNumber(spelling: string, value = Number(spelling)): void {
    const digits = Number.isSafeInteger(value) ? undefined : /^[-+]?\d{1,100}(?=(\.0*)?$)/.exec(spelling)?.[0];
    this.value = digits === undefined ? value : BigInt(digits);
    this.spelling = spelling;
  }

  /** The same place with other members. They keep their own places. */
  withMembers(members: Iterable<Node>): Node {
    const view = new Node(this.source, this.offset, this.parent, this.key);
    view.value = new Map(Array.from(members, (member) => [member.key, member]));
    view.origin = this.origin;
    return view;
  }

  get isObject(): boolean {
    return this.value instanceof Map;
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  /** How many members or items it has. */
  get size(): number {
    return this.value instanceof Map ? this.value.size : this.items.length;
  }

  /** Empty unless this is an object. */
  get members(): Node[] {
    return this.value instanceof Map ? [...this.value.values()] : [];
  }

  /** Empty unless this is a list. */
  get items(): readonly Node[] {
    return Array.isArray(this.value) ? this.value : [];
  }

  /** A member or item, even if it is null. */
  child(key: string): Node | undefined {
    if (this.value instanceof Map) return this.value.get(key);
    return /^\d+$/.test(key) ? this.items[Number(key)] : undefined;
  }

  /** A member, unless it is null: in YAML that is a key with nothing after it. */
  get(key: string): Node | undefined {
    const member = this.child(key);
    return member?.value === null ? undefined : member;
  }

  /** A scalar as it was written, whether or not it had quotes. */
  get text(): string | undefined {
    return typeof this.value === 'object' ? undefined : (this.spelling ?? String(this.value));
  }

  get path(): string[] {
    return this.parent === undefined ? [] : [...this.parent.path, this.key];
  }

  get pointer(): string {
    return toPointer(this.path);
  }

  get at(): Location {
    const { source, offset } = this.origin ?? this;
    return source.locate(offset, this.pointer);
  }

  /** As plain data. */
  get data(): unknown {
    if (this.value instanceof Map) return Object.fromEntries(this.members.map(({ key, data }) => [key, data]));
    return Array.isArray(this.value) ? this.value.map(({ data }) => data) : this.value;
  }
}

/** A local `$ref` to the node at a path. */
export function toFragment(path: readonly string[]): string {
  return `#${toPointer(path).replace(/[%#{} ]/g, encodeURIComponent)}`;
}

function toPointer(path: readonly string[]): string {
  return path.map((key) => `/${key.replace(/~/g, '~0').replace(/\//g, '~1')}`).join('');
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}
