/** @module The rule for health checks and the like, which always give the same answer. */
import { refuse } from '../../model/data/actions/refusal';
import { plain } from '../../model/data/conventions/names';
import type { Shape } from '../../model/data/shapes/shape';
import type { Api } from '../../spec/api';
import { listWords, type Route } from '../read/route';
import { anyOf } from '../vocabulary';
import type { Guess } from './context';

const HEALTH = anyOf(
  '(actuator|utils|system|app)?(health(z|y|check)?(live|liveness)?|ping|up|alive|live(z|ness)?|heartbeat|status|version)',
);

/** Gives nothing for any other operation. */
export function guessConstant(route: Route, api: Api, shapeOf: (schema: object) => Shape): Guess | undefined {
  const { operation, endpoint } = route;
  const name = listWords(route).join('');
  const isRoot =
    route.parts.length === 0 &&
    !route.answer.view?.properties.has('id') &&
    route.answer.form !== 'list' &&
    /^\. $|root|health|welcome|hello|home|status|running/.test(route.text);
  if (operation.method !== 'GET' || operation.parameters.some((one) => one.in === 'path' || one.in === 'query'))
    return undefined;
  if (/^(health)?read(y|yz|iness)$/.test(name))
    refuse('A readiness check asks what the API depends on, and a constant would not.');
  if (!HEALTH.test(name) && !isRoot) return undefined;
  if (route.answer.form === 'list' || (name === 'status' && route.answer.view?.properties.has('id'))) return undefined;

  const [content] = endpoint.response?.content ?? [];
  const shape = endpoint.responseBody ?? (content && shapeOf(content.schema));
  const word = name === 'version' ? api.version : name === 'ping' ? 'pong' : 'ok';
  const usual = name === 'version' ? { version: api.version } : { status: 'ok' };
  const isOpen = !shape || (shape.properties.size === 0 && (shape.type ?? 'object') === 'object');
  const body = endpoint.response?.status === '204' ? undefined : isOpen ? usual : fill('status', shape, word, api);
  if (body === undefined && shape) refuse('Its response reports something that only a handler can find out.');
  return { action: { kind: 'constant', body }, why: 'It only tells that the API is up. Nothing is checked.' };
}

function fill(name: string, { type, schema, properties }: Shape, word: string, api: Api): unknown {
  if (type === 'object') {
    const members = [...properties.values()].map((one) => ({
      ...one,
      value: fill(plain(one.name), one.shape, word, api),
    }));
    if (members.some(({ required, value }) => required && value === undefined)) return undefined;
    const known = members.filter(({ value }) => value !== undefined);
    return known.length > 0 && /^(status|data)$/.test(name)
      ? Object.fromEntries(known.map((one) => [one.name, one.value]))
      : undefined;
  }
  if (type === 'boolean') return /^(status|ok|success|healthy|alive|ready)$/.test(name) || undefined;
  if (type !== 'string' || schema.format) return undefined;
  if (schema.enum)
    return name === 'status'
      ? schema.enum.find((value) => /^(ok|up|healthy|pass|success|alive|ready)$/i.test(String(value)))
      : undefined;
  if (/^(api)?version$/.test(name)) return api.version;
  if (/^(service|name|app)$/.test(name)) return schema.default ?? api.title;
  return /^(status|message|msg|ping)$/.test(name) ? (schema.default ?? word) : undefined;
}
