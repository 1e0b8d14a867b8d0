/** @module Runs in the browser: shows the section of the home page that the URL's fragment names. */
/* global document, window, history, location */
import { ask, h } from './dom.js';
import { showOverview } from './overview.js';
import { showItems, showMessages, showUsers } from './tables.js';

const SECTIONS = [
  { id: 'overview', label: 'Overview', show: showOverview, isOffered: () => true },
  { id: 'items', label: 'Items', show: showItems, isOffered: ({ entities }) => entities.length > 0 },
  { id: 'users', label: 'Users', show: showUsers, isOffered: ({ hasPool }) => hasPool },
  { id: 'mail', label: 'Mail', show: showMessages, isOffered: ({ hasPool }) => hasPool },
];

let latest = 0;

async function build() {
  // Asked each time, since the API may have been reloaded.
  const api = await ask('home.json');
  const [id, argument = ''] = location.hash.slice(1).split('/');
  const offered = SECTIONS.filter(({ isOffered }) => isOffered(api));
  const current = offered.find((each) => each.id === id) ?? offered[0];
  const links = offered.map((each) =>
    h('a', { href: `#${each.id}`, 'aria-current': each === current && 'page' }, each.label),
  );
  document.title = api.title;
  document.querySelector('h1').replaceChildren(api.title, h('small', {}, api.version));
  document.querySelector('nav').replaceChildren(...links, h('a.docs', { href: api.docsPath }, 'Swagger UI'));
  return current.show(api, decodeURIComponent(argument), render);
}

async function render() {
  const turn = ++latest;
  const content = await build().catch((error) => [h('p.card.empty', { role: 'alert' }, error.message)]);
  if (turn === latest) document.querySelector('main').replaceChildren(...content.filter(Boolean));
}

// The key has become a cookie by now.
if (location.search) history.replaceState(null, '', location.pathname + location.hash);
window.addEventListener('hashchange', render);
render();
