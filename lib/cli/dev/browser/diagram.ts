/** @module Runs in the browser: entities as boxes, with an arrow from each reference to its target on the right. */
import type { ShownEntity, ShownField } from '../pages/answers';
import { h, itemsLink } from './dom';

/** A box shows its id, its references, and other fields up to this many. */
const MAX_FIELDS = 6;
const LOOP_WIDTH = 36;

/** A box, or a gap that an edge passes through. */
interface Place {
  readonly element: HTMLElement;
  /** Its column, counted from the right. */
  rank?: number;
  /** From 0 at the top of its column to 1. */
  position?: number;
  /** The positions of what points at it. */
  readonly sources: (() => number)[];
}

interface Box extends Place {
  readonly references: readonly { readonly target?: string; readonly row: HTMLElement }[];
}

interface Edge {
  readonly from: Place;
  readonly row: HTMLElement;
  readonly to: Place;
  readonly via: Place[];
}

export function drawDiagram(entities: readonly ShownEntity[]): HTMLElement {
  const nodes = new Map(entities.map((entity) => [entity.name, createBox(entity)]));
  const edges = [...nodes.values()].flatMap((from) =>
    from.references.flatMap(({ target = '', row }): Edge[] => {
      const to = nodes.get(target);
      return to ? [{ from, row, to, via: [] }] : [];
    }),
  );
  const linked = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const columns = arrange([...linked], edges).map((column) =>
    h(
      'div.column',
      {},
      column.map(({ element }) => element),
    ),
  );
  const apart = [...nodes.values()].filter((node) => !linked.has(node)).map(({ element }) => element);

  const lines = svg('svg', { 'aria-hidden': 'true' });
  const graph = h('div.graph', {}, lines, columns);
  new ResizeObserver(() => lines.replaceChildren(...edges.map((edge) => drawEdge(edge, graph)))).observe(graph);
  return h('div.card.diagram', {}, linked.size > 0 && graph, apart);
}

function createBox({ name, note, fields }: ShownEntity): Box {
  const matters = ({ isId, target }: ShownField): boolean => isId || target !== undefined;
  const others = fields.filter((field) => !matters(field));
  const hidden = others.slice(Math.max(0, MAX_FIELDS - (fields.length - others.length)));
  const rows = fields
    .filter((field) => !hidden.includes(field))
    .sort((one, other) => Number(Boolean(other.isId)) - Number(Boolean(one.isId)))
    .map(({ name, type, target, isId }) => ({
      target,
      row: h('li', {}, h(isId ? 'b' : 'span', {}, name), h(target ? 'span.reference' : 'span.quiet', {}, type)),
    }));
  const title = hidden.map((field) => field.name).join(', ');
  const element = h(
    'a.entity',
    { href: itemsLink(name) },
    h('h3', {}, name, note && h('span.quiet', {}, note)),
    h(
      'ul',
      {},
      rows.map(({ row }) => row),
      hidden.length > 0 && h('li.quiet', { title }, `${hidden.length} more`),
    ),
  );
  return { element, sources: [], references: rows.filter(({ target }) => target !== undefined) };
}

/** Gives the columns from left to right. An edge that skips a column gets a gap there to pass through. */
function arrange(nodes: readonly Place[], edges: readonly Edge[]): Place[][] {
  const rank = (node: Place, path: readonly Place[] = []): number => {
    if (node.rank !== undefined) return node.rank;
    const targets = edges.filter(({ from, to }) => from === node && to !== node && !path.includes(to));
    return (node.rank = Math.max(0, ...targets.map(({ to }) => rank(to, [...path, node]) + 1)));
  };
  const ranks: Place[][] = [];
  const place = (node: Place): number => (ranks[rank(node)] ??= []).push(node);
  nodes.forEach(place);
  for (const edge of edges.filter(leadsRight)) {
    for (let at = rank(edge.from) - 1; at > rank(edge.to); at--)
      edge.via.push({ rank: at, element: h('div.gap'), sources: [] });
    edge.via.forEach(place);
    const chain = [edge.from, ...edge.via, edge.to];
    // Among the edges of one box, those of its lower rows lead further down.
    const offset = edges.indexOf(edge) / edges.length / 100;
    chain.slice(1).forEach((node, index) => node.sources.push(() => (chain[index]?.position ?? 0) + offset));
  }

  const columns = ranks.toReversed();
  for (const column of columns) {
    const pull = ({ sources }: Place): number =>
      sources.length ? sources.reduce((sum, at) => sum + at(), 0) / sources.length : 1;
    column.sort((one, other) => pull(one) - pull(other));
    column.forEach((node, index) => (node.position = (index + 0.5) / column.length));
  }
  return columns;
}

function leadsRight({ from, to }: Edge): boolean {
  return (from.rank ?? 0) > (to.rank ?? 0);
}

function drawEdge(edge: Edge, graph: HTMLElement): SVGElement {
  const { from, row, to, via } = edge;
  const origin = graph.getBoundingClientRect();
  const measure = (element: Element): { left: number; right: number; y: number } => {
    const { left, right, top, height } = element.getBoundingClientRect();
    return { left: left - origin.left, right: right - origin.left, y: top + height / 2 - origin.top };
  };
  const [start, end] = [measure(row), measure(to.element.firstElementChild ?? to.element)];
  let path: string;
  if (leadsRight(edge)) {
    let [x, y] = [start.right, start.y];
    path = `M${x},${y}`;
    for (const next of [...via.map(({ element }) => measure(element)), { ...end, right: end.left }]) {
      const middle = (x + next.left) / 2;
      path += `C${middle},${y} ${middle},${next.y} ${next.left - 8},${next.y}H${next.right}`;
      [x, y] = [next.right, next.y];
    }
    path += 'm-6,-4l6,4l-6,4';
  } else {
    // To the same box, or back in a cycle.
    const [x, bend] = from === to ? [start.right, LOOP_WIDTH] : [start.left, -LOOP_WIDTH];
    path = `M${x},${start.y}C${x + bend},${start.y} ${end.right + LOOP_WIDTH},${end.y} ${end.right},${end.y}m6,-4l-6,4l6,4`;
  }
  return svg('path', { d: path });
}

function svg(tag: string, attributes: Readonly<Record<string, string>>): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
