/** @module Runs in the browser: entities as boxes, with an arrow from each reference to its target on the right. */
/* global document, ResizeObserver */
import { h, itemsLink } from './dom.js';

/** A box shows its id, its references, and other fields up to this many. */
const MAX_FIELDS = 6;
const LOOP_WIDTH = 36;

export function drawDiagram(entities) {
  const nodes = new Map(entities.map((entity) => [entity.name, createBox(entity)]));
  const edges = [...nodes.values()].flatMap((from) =>
    from.references
      .filter(({ target }) => nodes.has(target))
      .map(({ target, row }) => ({ from, row, to: nodes.get(target), via: [] })),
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

function createBox({ name, note, fields }) {
  const matters = ({ isId, target }) => isId || target !== undefined;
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
  return { element, references: rows.filter(({ target }) => target !== undefined) };
}

/** Gives the columns from left to right. An edge that skips a column gets a gap there to pass through. */
function arrange(nodes, edges) {
  const rank = (node, path) => {
    if (node.rank !== undefined) return node.rank;
    const targets = edges.filter(({ from, to }) => from === node && to !== node && !path.includes(to));
    return (node.rank = Math.max(0, ...targets.map(({ to }) => rank(to, [...path, node]) + 1)));
  };
  const ranks = [];
  const place = (node) => (ranks[node.rank] ??= []).push(Object.assign(node, { sources: [] }));
  for (const node of nodes) rank(node, []);
  nodes.forEach(place);
  for (const edge of edges.filter(({ from, to }) => from.rank > to.rank)) {
    for (let at = edge.from.rank - 1; at > edge.to.rank; at--) edge.via.push({ rank: at, element: h('div.gap') });
    edge.via.forEach(place);
    const chain = [edge.from, ...edge.via, edge.to];
    // Among the edges of one box, those of its lower rows lead further down.
    const offset = edges.indexOf(edge) / edges.length / 100;
    chain.slice(1).forEach((node, index) => node.sources.push(() => chain[index].position + offset));
  }

  const columns = ranks.toReversed();
  for (const column of columns) {
    const pull = ({ sources }) => (sources.length ? sources.reduce((sum, at) => sum + at(), 0) / sources.length : 1);
    column.sort((one, other) => pull(one) - pull(other));
    column.forEach((node, index) => (node.position = (index + 0.5) / column.length));
  }
  return columns;
}

function drawEdge({ from, row, to, via }, graph) {
  const origin = graph.getBoundingClientRect();
  const measure = (element) => {
    const { left, right, top, height } = element.getBoundingClientRect();
    return { left: left - origin.left, right: right - origin.left, y: top + height / 2 - origin.top };
  };
  const [start, end] = [measure(row), measure(to.element.firstChild)];
  let path = '';
  if (from.rank > to.rank) {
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

function svg(tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
