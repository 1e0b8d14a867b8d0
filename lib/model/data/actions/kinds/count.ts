/** @module Plans the built-in that counts items. */
import type { Template } from '../../../../runtime/built-ins/types';
import { isUnspecified, type Shape } from '../../shapes/shape';
import { planTemplate } from '../envelope';
import { describeSelection, planSelection } from '../filter';
import { describeParents } from '../item';
import { chooseStatus } from '../output';
import type { ActionRequest, Planner } from '../planner';
import { refuse } from '../refusal';

const TOTAL: Template = { fact: 'total' };

export const count: Planner<'count'> = {
  target: 'collection',
  effects: ['read'],
  keys: ['where', 'membership'],
  queries: true,
  findView: () => undefined,
  plan(request) {
    const { query, selection } = planSelection(request);
    const status = chooseStatus(request.endpoint, 200);
    return { query, config: { ...selection, output: { status, body: planBody(request, status) } } };
  },
  describe: (config) => `Counts ${config.entity}${describeParents(config.parents)}${describeSelection(config)}`,
};

function planBody({ endpoint: { responseBody: body }, assume }: ActionRequest, status: number): Template {
  if (status === 204) refuse('Its response has no body.');
  if (!body || (body.type === undefined && isUnspecified(body))) return TOTAL;
  if (body.type === 'object' && body.properties.size === 0) return { members: [['count', TOTAL]] };
  const [path, ...others] = findNumbers(body, []);
  if (!path || others.length > 0) refuse('Its response must be a number, or an object that holds one.');
  return planTemplate(body, path, { status, message: 'OK', assume, content: TOTAL });
}

function findNumbers({ type, properties }: Shape, path: readonly string[]): (readonly string[])[] {
  if (type === 'integer' || type === 'number') return /^(status|code)/i.test(path.at(-1) ?? '') ? [] : [path];
  return path.length < 2
    ? [...properties.values()].flatMap(({ name, shape }) => findNumbers(shape, [...path, name]))
    : [];
}
