/** @module Plans the built-in that returns one item. */
import { describeItem, locateByParameter } from '../item';
import { planItemOutput } from '../output';
import type { Planner } from '../planner';
import { planCriteria } from '../criteria';

export const read: Planner<'read'> = {
  target: 'item',
  effects: ['read'],
  keys: ['item', 'fields', 'where'],
  findView: ({ returned }) => returned?.item,
  plan(request) {
    const item = locateByParameter(request);
    return {
      config: {
        parents: request.parents,
        item,
        where: planCriteria(request, 'where'),
        output: planItemOutput(request, 'found'),
      },
    };
  },
  describe: (config) => `Reads ${describeItem(config)}`,
};
