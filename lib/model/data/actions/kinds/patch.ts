/** @module Plans the built-in that merges changes into an item. */
import { describeItem, findWrittenView, planUpdate } from '../item';
import type { Planner } from '../planner';

export const patch: Planner<'patch'> = {
  target: 'item',
  effects: ['update'],
  keys: ['item', 'fields', 'where', 'when', 'set'],
  merges: true,
  findView: findWrittenView,
  plan: (request) => planUpdate(request, 'merge'),
  describe: (config) => `Merges changes into ${describeItem(config)}`,
};
