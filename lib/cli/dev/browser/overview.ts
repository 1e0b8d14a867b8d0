/** @module Runs in the browser: the entity diagram, and each operation with what serves it. */
import type { Home, ShownOperation } from '../pages/answers';
import { drawDiagram } from './diagram';
import { h, itemsLink, section } from './dom';

const SERVERS = { 'built-in': 'Built in', handler: 'Handler', nothing: 'To do' };
const CALLERS = { none: 'Anyone', optional: 'Anyone, or signed in', required: 'Signed in' };

export function showOverview({ entities, operations, warnings }: Home): (HTMLElement | false)[] {
  return [
    entities.length > 0 && section('Entities', undefined, drawDiagram(entities)),
    listOperations(operations),
    warnings.length > 0 &&
      section(
        'Warnings',
        undefined,
        h(
          'ul.card.warnings',
          {},
          warnings.map((text) => h('li', {}, text)),
        ),
      ),
  ];
}

function listOperations(operations: Home['operations']): HTMLElement {
  const tags = [...new Set(operations.map(({ tag }) => tag))];
  const groups = tags.map((tag) => {
    const rows = operations.filter((operation) => operation.tag === tag).map(toRow);
    return { tag, rows, body: h('tbody', {}, h('tr', {}, h('th.tag', { colspan: 4, scope: 'rowgroup' }, tag)), rows) };
  });
  const filter = ({ target }: Event): void => {
    const words = (target as HTMLInputElement).value.toLowerCase().split(/\s+/);
    for (const { tag, rows, body } of groups) {
      for (const row of rows)
        row.hidden = !words.every((word) => `${tag} ${row.textContent}`.toLowerCase().includes(word));
      body.hidden = rows.every(({ hidden }) => hidden);
    }
  };
  const counts = Object.entries(SERVERS).map(([kind, label]) => {
    const { length } = operations.filter(({ servedBy }) => servedBy === kind);
    return length > 0 && h(`span.badge.${kind}`, {}, `${label}: ${length}`);
  });
  const search = h('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter operations',
    input: filter,
  });
  const list = h(
    'table.operations',
    {},
    groups.map(({ body }) => body),
  );
  return section('Operations', [...counts, search], h('div.card', {}, list));
}

function toRow(operation: ShownOperation): HTMLElement {
  const { method, path, name, auth, groups, servedBy } = operation;
  return h(
    'tr',
    {},
    h('td.route', {}, h('span.method', { 'data-method': method }, method), h('code', {}, path)),
    h('td.quiet.name', { title: name }, name),
    h('td.quiet.callers', {}, groups.length > 0 ? `Group ${groups.join(', ')}` : CALLERS[auth]),
    h('td', {}, h(`span.badge.${servedBy}`, {}, SERVERS[servedBy]), describeServer(operation)),
  );
}

function describeServer({ servedBy, handler, builtIn, partial, reason }: ShownOperation): HTMLElement {
  if (servedBy === 'handler') return h('code', {}, handler);
  if (servedBy === 'nothing') return h('span.quiet', {}, reason);
  const entity = builtIn?.entity && h('a', { href: itemsLink(builtIn.entity) }, builtIn.entity);
  return h('span', { title: reason }, builtIn?.kind, ' ', entity, partial && ', in part');
}
