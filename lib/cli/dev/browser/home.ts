/** @module Runs in the browser: shows the section of the home page that the URL's fragment names. */
import type { Home } from '../pages/answers';
import { ask, find, h } from './dom';
import { showOverview } from './overview';
import { showItems, showMessages, showUsers } from './tables';

type Content = readonly (HTMLElement | false)[];

interface Section {
  readonly id: string;
  readonly label: string;
  show(api: Home, argument: string, render: () => void): Content | Promise<Content>;
  isOffered(api: Home): boolean;
}

const OVERVIEW: Section = { id: 'overview', label: 'Overview', show: showOverview, isOffered: () => true };
const SECTIONS: readonly Section[] = [
  OVERVIEW,
  { id: 'items', label: 'Items', show: showItems, isOffered: ({ entities }) => entities.length > 0 },
  { id: 'users', label: 'Users', show: showUsers, isOffered: ({ hasPool }) => hasPool },
  { id: 'mail', label: 'Mail', show: showMessages, isOffered: ({ hasPool }) => hasPool },
];

let latest = 0;

async function build(): Promise<Content> {
  // Asked each time, since the API may have been reloaded.
  const api = await ask<Home>('home.json');
  const [id, argument = ''] = location.hash.slice(1).split('/');
  const offered = SECTIONS.filter(({ isOffered }) => isOffered(api));
  const current = offered.find((each) => each.id === id) ?? OVERVIEW;
  const links = offered.map((each) =>
    h('a', { href: `#${each.id}`, 'aria-current': each === current && 'page' }, each.label),
  );
  document.title = api.title;
  find('h1').replaceChildren(api.title, h('small', {}, api.version));
  find('nav').replaceChildren(...links, h('a.docs', { href: api.docsPath }, 'Swagger UI'));
  return current.show(api, decodeURIComponent(argument), render);
}

async function render(): Promise<void> {
  const turn = ++latest;
  const content = await build().catch((error: Error): Content => [h('p.card.empty', { role: 'alert' }, error.message)]);
  if (turn === latest) find('main').replaceChildren(...content.filter((element) => element !== false));
}

// The key has become a cookie by now.
if (location.search) history.replaceState(null, '', location.pathname + location.hash);
window.addEventListener('hashchange', render);
render();
