/** @module Runs in the browser: builds elements. Every string becomes a text node, so stored text stays text. */

type Leaf = Node | string | false | null | undefined;
export type Child = Leaf | readonly (Leaf | readonly Leaf[])[];
type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: Event) => void)>>;

/** `tag` may name classes, as in `span.badge`. Children that are absent or false are left out. */
export function h(tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  const [name = '', ...classes] = tag.split('.');
  const element = document.createElement(name);
  if (classes.length > 0) element.className = classes.join(' ');
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(key, value);
    else if (value !== undefined && value !== false) element.setAttribute(key, String(value));
  }
  element.append(...children.flat(2).filter((child) => child !== undefined && child !== null && child !== false));
  return element;
}

export function section(title: string, tools: Child, ...content: Child[]): HTMLElement {
  return h('section', {}, h('div.heading', {}, h('h2', {}, title), tools), ...content);
}

/** @param rows Each a list of what its cells hold. */
export function table(columns: readonly string[], rows: readonly (readonly Child[])[]): HTMLElement {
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

export function empty(text: string): HTMLElement {
  return h('p.card.empty', {}, text);
}

export function itemsLink(entity: string): string {
  return `#items/${encodeURIComponent(entity)}`;
}

export async function ask<T>(path: string, body?: object): Promise<T> {
  const response = await fetch(`/.cdk-openapi-stack/${path}`, body && { method: 'POST', body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

/** An element that the page's own HTML has. */
export function find<T extends HTMLElement>(selector: string): T {
  const element = document.querySelector<T>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}
