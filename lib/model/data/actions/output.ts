/** @module Checks that an operation's declared response can be produced, and says how. */
import type { ListConfig, Output, PageFact, Paging } from '../../../runtime/built-ins/types';
import type { Endpoint } from '../endpoint';
import type { Entities } from '../entities/entity';
import { resembles } from '../entities/resources';
import { idStem } from '../shapes/names';
import { isRecord } from '../shapes/shape';
import { factsIn, headerFact, templateOf } from './envelope';
import type { Intent } from './intent';
import { refuse } from './refusal';
import { entityView } from './view';

const DONE = {
  create: 'created',
  replace: 'updated',
  patch: 'updated',
  delete: 'deleted',
  read: 'found',
  list: 'found',
};

export function itemOutputOf(
  endpoint: Endpoint,
  { kind, entity }: Intent,
  entities: Entities,
  hasLocation: boolean,
): Output {
  const { response, responseBody, returned } = endpoint;
  const status = statusOf(endpoint, kind === 'delete' ? 204 : 200);
  const sets = (name: string): boolean =>
    (name === 'etag' && kind !== 'delete') || (name === 'location' && hasLocation && status === 201);
  const header = response?.headers.find(({ name, required }) => required && !sets(name.toLowerCase()));
  if (header) refuse(`Nothing supplies the header "${header.name}", which its response requires.`);

  const whole = (): Output => ({ status, body: { content: true }, ...entityView(entity, entity.main, entities) });
  if (!response) return kind === 'delete' ? { status } : whole();
  if (status === 204 || response.content.length === 0)
    return kind === 'read' ? refuse('Its response has no body.') : { status };
  if (!responseBody) refuse(`Its response is ${response.content[0]!.mediaType}, not JSON.`);

  const occasion = { status, message: `${entity.name} ${DONE[kind]}.` };
  if (!returned) {
    const { type, schema } = responseBody;
    const isAnything =
      (type === undefined || type === 'object') &&
      !schema.anyOf &&
      !schema.oneOf &&
      !schema.required?.length &&
      !schema.additionalProperties?.valueOf().hasOwnProperty('type');
    if (!isAnything || isRecord(responseBody) || schema.discriminator)
      refuse(`Its response is not one ${entity.name}.`);
    return kind === 'delete' ? { status, body: { constant: {} } } : whole();
  }
  const { item, body, path } = returned;
  const shown = entities.shownAs(item);
  if (shown && shown !== entity && !entity.views.some(({ origin }) => origin === item.origin))
    refuse(`Its response is a ${shown.name}, not a ${entity.name}.`);
  const isView = item.properties.has(entity.id.field) || resembles(item, entity.main);
  if (
    isView &&
    [...item.properties.keys()].every(
      (name) => entity.fields.has(name) || entity.joins.has(name) || !isAcknowledgement(name),
    )
  ) {
    return { status, body: templateOf(body, path, occasion), ...entityView(entity, item, entities) };
  }
  if (
    kind === 'read' ||
    [...item.properties.keys()].some((name) => idStem(name) !== undefined && !entity.fields.has(name))
  ) {
    refuse(`Its response is not one ${entity.name}.`);
  }
  if (!isView) return { status, body: templateOf(body, undefined, occasion) };
  return refuse(`Its response mixes fields of ${entity.name} with others.`);
}

function isAcknowledgement(name: string): boolean {
  return /^(success|ok|deleted)$/i.test(name);
}

export function listOutputOf(
  endpoint: Endpoint,
  { entity }: Intent,
  paging: Paging,
  entities: Entities,
): Pick<ListConfig, 'output' | 'counts' | 'headers'> {
  const { listed, response } = endpoint;
  if (!listed || !resembles(listed.item, entity.main) || (entities.shownAs(listed.item) ?? entity) !== entity) {
    refuse(`Its response is not a list of ${entity.name}.`);
  }
  const status = statusOf(endpoint, 200);
  const body = templateOf(listed.body, listed.path, { status, message: 'OK', paging });
  const headers = response!.headers.flatMap(({ name, schema, required }): [string, PageFact][] => {
    const fact = headerFact(name, entities.shapeOf(schema), paging);
    if (!fact && required) refuse(`Nothing supplies the header "${name}", which its response requires.`);
    return fact ? [[name.toLowerCase(), fact]] : [];
  });
  const facts = [...factsIn(body), ...headers.map(([, fact]) => fact)];
  // Elsewhere these names take an item's id, which is not what we would be expecting.
  if (paging.cursor && /after|start/i.test(paging.cursor.name) && !facts.includes('nextCursor')) {
    refuse(`The parameter "${paging.cursor.name}" may be a cursor or an id: its response has no cursor.`);
  }
  return {
    output: { status, body, ...entityView(entity, listed.item, entities) },
    counts: facts.includes('total') || facts.includes('pages'),
    headers,
  };
}

function statusOf({ response, operation }: Endpoint, usual: number): number {
  if (!response && operation.responses.some(({ status }) => status.startsWith('3') && status !== '304'))
    refuse('It answers with a redirect.');
  if (!response || response.status === '2XX') return response?.content.length ? 200 : usual;
  if (!['200', '201', '204'].includes(response.status))
    refuse(`It answers ${response.status}, so the work is not simply done at once.`);
  return Number(response.status);
}
