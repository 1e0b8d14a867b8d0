/** @module Plans the built-in that replaces what a body can say of an item. */
import { describeItem, findWrittenView, planUpdate } from '../item';
import type { Planner } from '../planner';

export const replace: Planner<'replace'> = {
  target: 'item',
  effects: ['update'],
  keys: ['item', 'fields', 'where', 'when', 'set'],
  findView: findWrittenView,
  plan: (request) => planUpdate(request, 'replace'),
  describe: (config) => `Replaces ${describeItem(config)}`,
};
