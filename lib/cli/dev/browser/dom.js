/** @module Runs in the browser: builds elements. Every string becomes a text node, so stored text stays text. */
/* global document */

/** `tag` may name classes, as in `span.badge`. Children that are absent or false are left out. */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split('.');
  const element = document.createElement(name);
  if (classes.length > 0) element.className = classes.join(' ');
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(key, value);
    else if (value !== undefined && value !== false) element.setAttribute(key, value);
  }
  element.append(...children.flat(2).filter((child) => child !== undefined && child !== null && child !== false));
  return element;
}

export function section(title, tools, ...content) {
  return h('section', {}, h('div.heading', {}, h('h2', {}, title), tools), ...content);
}

/** @param rows Each a list of what its cells hold. */
export function table(columns, rows) {
  const heads = columns.map((column) => h('th', { scope: 'col' }, column));
  const body = rows.map((cells) =>
    h(
      'tr',
      {},
      cells.map((cell) => h('td', {}, cell)),
    ),
  );
  return h('div.card', {}, h('table', {}, h('thead', {}, h('tr', {}, heads)), h('tbody', {}, body)));
}

export function empty(text) {
  return h('p.card.empty', {}, text);
}

export function itemsLink(entity) {
  return `#items/${encodeURIComponent(entity)}`;
}

export async function ask(path) {
  const response = await fetch(`/.cdk-openapi-stack/${path}`);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}
