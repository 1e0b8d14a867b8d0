/** @module Runs in the browser: stored items, users, and the codes that the pool would have mailed. */
import type { Home, ItemPage, ShownMessage, ShownUser } from '../pages/answers';
import { ask, empty, h, itemsLink, section, table } from './dom';

const LONG_TEXT = 80;

/** The entity being shown, and the cursor of each page after its first, up to the current one. */
let paging: { readonly entity?: string; readonly cursors: readonly string[] } = { cursors: [] };

const button = (label: string, click: () => void, disabled = false): HTMLElement =>
  h('button', { type: 'button', click, disabled }, label);

export async function showItems({ entities }: Home, wanted: string, render: () => void): Promise<HTMLElement[]> {
  const { name: entity = '' } = entities.find(({ name }) => name === wanted) ?? entities[0] ?? {};
  if (paging.entity !== entity) paging = { entity, cursors: [] };
  const { cursors } = paging;
  const query = new URLSearchParams({ entity, ...(cursors.length > 0 && { cursor: cursors.at(-1) }) });
  const page = await ask<ItemPage>(`items.json?${query}`).catch((error: unknown) => {
    paging = { entity, cursors: [] };
    throw error;
  });
  const turnTo = (next: readonly string[]) => () => {
    paging = { entity, cursors: next };
    render();
  };
  const tools = [
    h('span.quiet', {}, `Page ${cursors.length + 1}`),
    button('Previous', turnTo(cursors.slice(0, -1)), cursors.length === 0),
    button('Next', turnTo([...cursors, page.cursor ?? '']), page.cursor === undefined),
    button('Refresh', render),
  ];
  const links = entities.map(({ name }) =>
    h('a', { href: itemsLink(name), 'aria-current': name === entity && 'page' }, name),
  );
  const rows = page.rows.map((cells) => cells.map(toValue));
  const content = rows.length > 0 ? table(page.columns, rows) : empty('Nothing is stored here.');
  return [h('div.split', {}, h('nav', { 'aria-label': 'Entities' }, links), section(entity, tools, content))];
}

function toValue(text: string | null): HTMLElement {
  if (text === null) return h('span.quiet', { title: 'Not set' }, '–');
  if (text.length <= LONG_TEXT && !text.includes('\n')) return h('span.value', {}, text);
  return h('details', {}, h('summary.value', {}, `${text.slice(0, 40).replace(/\s+/g, ' ')}…`), h('pre', {}, text));
}

export async function showUsers(_api: Home, _argument: string, render: () => void): Promise<HTMLElement[]> {
  const rows = (await ask<ShownUser[]>('users.json')).map(({ sub, username, status, enabled, attributes, groups }) => [
    attributes.email ?? attributes.phone_number ?? username,
    h(
      status === 'CONFIRMED' && enabled ? 'span.badge.built-in' : 'span.badge.nothing',
      {},
      enabled ? status : 'DISABLED',
    ),
    groups.join(', '),
    h('code', {}, username === sub ? '' : username),
    h('code', {}, sub),
  ]);
  const content =
    rows.length > 0
      ? table(['User', 'Status', 'Groups', 'User name', 'sub'], rows)
      : empty('Nobody has signed up yet.');
  return [section('Users', button('Refresh', render), content)];
}

export async function showMessages(_api: Home, _argument: string, render: () => void): Promise<HTMLElement[]> {
  const rows = (await ask<ShownMessage[]>('messages.json'))
    .toReversed()
    .map(({ to, code, reason }) => [to, reason, h('code.code', {}, code)]);
  const content =
    rows.length > 0
      ? table(['To', 'For', 'Code'], rows)
      : empty('No mail is really sent. The codes of sign-ups and password resets appear here.');
  return [section('Mail', button('Refresh', render), content)];
}
