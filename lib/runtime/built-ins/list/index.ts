/** @module The built-in that lists items, with filters and paging. */
import { reply } from '../../reply';
import type { BuiltIn } from '../../stages';
import { render, show } from '../output';
import type { ListConfig } from '../types';
import { collect, countMatches } from './collect';
import { factsOf } from './facts';
import { queryOf } from './query';
import { windowOf } from './window';

export function list(config: ListConfig): BuiltIn {
  const { paging, output } = config;
  return async (call) => {
    const window = windowOf(call, paging);
    const query = await queryOf(call, config);
    const found = query ? await collect(query, window, (items) => show(call.store, items, output)) : { items: [] };

    let total: number | undefined;
    if (config.counts) {
      const isWhole = window.offset === 0 && window.cursor === undefined && found.cursor === undefined;
      total = query && !isWhole ? await countMatches(query) : found.items.length;
    }
    const facts = factsOf(call.event, paging, window, found, total);
    const headers = config.headers.flatMap(([name, fact]) =>
      facts[fact] === undefined ? [] : [[name, String(facts[fact])]],
    );
    if (facts.nextUrl !== undefined) headers.push(['link', `<${String(facts.nextUrl)}>; rel="next"`]);
    return reply(output.status, render(output.body!, found.items, facts), Object.fromEntries(headers));
  };
}
