/** @module Plans the built-in that deletes one item. */
import { describeItem, locateByParameter, planConditions } from '../item';
import { planItemOutput } from '../output';
import type { Planner } from '../planner';

export const remove: Planner<'delete'> = {
  target: 'item',
  effects: ['delete'],
  keys: ['item', 'fields', 'where', 'when'],
  findView: () => undefined,
  plan(request) {
    const item = locateByParameter(request);
    return {
      config: {
        parents: request.parents,
        item,
        ...planConditions(request),
        output: planItemOutput(request, 'deleted'),
      },
    };
  },
  describe: (config) => `Deletes ${describeItem(config)}`,
};
