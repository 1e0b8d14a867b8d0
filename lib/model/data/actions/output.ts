/** @module Checks that an operation's declared response can be produced, and says how. */
import type { Output } from '../../../runtime/built-ins/types';
import type { Endpoint } from '../endpoint';
import { isEverSent, toValueType, type Entity } from '../entities/entity';
import { resembles } from '../infer/resources';
import { findSecret, isReceipt } from '../conventions/fields';
import { idStem, noun } from '../conventions/names';
import { isComparable, isUnspecified, type Property, type Shape } from '../shapes/shape';
import { planTemplate } from './envelope';
import type { ActionRequest } from './planner';
import { refuse } from './refusal';
import { entityView } from './view';

/** What has happened to the item, as a message would say it. */
export type Outcome = 'created' | 'updated' | 'deleted' | 'found';

export function planItemOutput(request: ActionRequest, outcome: Outcome, hasLocation = false): Output {
  const { endpoint, entity, entities, assume, isStated } = request;
  const isGone = outcome === 'deleted';
  const needsItem = outcome === 'found';
  const { response, responseBody, returned } = endpoint;
  const status = chooseStatus(endpoint, isGone ? 204 : 200);
  const sets = (name: string): boolean =>
    (name === 'etag' && !isGone) || (name === 'location' && hasLocation && status === 201);
  const header = response?.headers.find(({ name, required }) => required && !sets(name.toLowerCase()));
  if (header) refuse(`Nothing supplies the header "${header.name}", which its response requires.`);

  const whole = (): Output => ({
    status,
    body: { content: true },
    ...(entity.stated ? viewWhole(request) : entityView(entity, entity.main, entities)),
  });
  if (!response) return isGone ? { status } : whole();
  if (status === 204 || response.content.length === 0) {
    // Where no response describes the entity, the spec has left its answers out, and does not mean that there are none.
    const isUndescribed = !entity.resources.some(({ endpoints }) => endpoints.some((one) => one.responseBody));
    if (needsItem) (status === 204 ? refuse : assume)('Its response has no body.');
    const hasItem =
      needsItem || (isStated && isUndescribed && entity.resources.length > 0 && status !== 204 && !isGone);
    return hasItem ? { status, body: { content: true }, ...viewWhole(request) } : { status };
  }
  const message = `${entity.name} ${outcome}.`;
  const word = isStated && !needsItem ? findBareAcknowledgement(request, outcome, message) : undefined;
  if (word !== undefined) return { status, body: { constant: word } };
  if (!responseBody) refuse(`Its response is ${response.content[0]!.mediaType}, not JSON.`);

  if (
    outcome === 'created' &&
    isComparable(responseBody) &&
    toValueType(responseBody) === entity.id.type &&
    !responseBody.schema.enum
  ) {
    assume(`Its response is not one ${entity.name}.`);
    return { status, body: { field: entity.id.field }, view: { fields: [{ name: entity.id.field }] } };
  }
  if (!returned) {
    if (!isUnspecified(responseBody)) refuse(`Its response is not one ${entity.name}.`);
    return isGone ? { status, body: { constant: {} } } : whole();
  }

  const { item, body, path } = returned;
  const content = returned.inArray ? { element: { content: true as const } } : undefined;
  const context = { status, message, assume, isStated, content };
  if (returned.isUntyped) return { status, body: planTemplate(body, path, context), ...viewWhole(request) };
  const shown = entity.views.some(({ origin }) => origin === item.origin) ? entity : entities.shownAs(item);
  if (shown && shown !== entity) refuse(`Its response shows ${shown.name}, not ${entity.name}.`);
  const receipt = !needsItem && !shown ? findReceiptId(item, entity) : undefined;
  if (receipt !== undefined) {
    const id = { property: receipt, field: entity.id.field };
    return { status, body: planTemplate(body, undefined, { ...context, id }), view: { fields: [{ name: id.field }] } };
  }
  if (item.properties.has(entity.id.field) || resembles(item, entity.main)) {
    return { status, body: planTemplate(body, path, context), ...entityView(entity, item, entities) };
  }
  // What is left is an acknowledgement, unless it has something to tell that we do not know.
  const namesSomething = [...item.properties.keys()].some((name) => idStem(name) !== undefined);
  if (needsItem || namesSomething) refuse(`Its response is not one ${entity.name}.`);
  return { status, body: planTemplate(body, undefined, context) };
}

/** `true`, or a sentence, where that is all that a write answers. A create's string is its id, if ids are strings. */
function findBareAcknowledgement(
  { endpoint: { response, responseBody }, entity, entities }: ActionRequest,
  outcome: Outcome,
  message: string,
): unknown {
  const text = response?.content.find(({ mediaType }) => mediaType === 'text/plain');
  const shape = responseBody ?? (text && entities.shapeOf(text.schema));
  if (shape?.type === 'boolean') return shape.schema.enum ? undefined : true;
  const { additionalProperties: others, required } = shape?.schema ?? {};
  const isMapOfTexts = shape?.properties.size === 0 && others && others.type?.join() === 'string' && !required;
  if (isMapOfTexts) return outcome === 'created' ? undefined : { message };
  const { enum: values, format, pattern, maxLength } = shape?.schema ?? {};
  const isText = shape?.type === 'string' && !(values ?? format ?? pattern ?? maxLength);
  return isText && !(responseBody && outcome === 'created' && entity.id.type === 'string') ? message : undefined;
}

/** The property in which a receipt gives the item's id. */
function findReceiptId(shape: Shape, entity: Entity): string | undefined {
  const isId = ({ name, shape: held }: Property): boolean =>
    toValueType(held) === entity.id.type &&
    (name === entity.id.field || ['', noun(entity.subject)].some((stem) => stem === idStem(name)));
  return isReceipt(shape) ? [...shape.properties.values()].find(isId)?.name : undefined;
}

/** The item for a response that does not describe it: its fullest view, with the id even if no schema has that. */
export function viewWhole({ entity, entities }: ActionRequest): Pick<Output, 'view' | 'joins'> {
  const { main, stated } = entity;
  // With no response to go by, it also shows what only some bodies set, and what its path gave.
  const isMain = ({ origin }: Shape): boolean => origin === main.origin;
  const isUndescribed = stated?.views.every(isMain) && stated.inputs.some(isMain);
  const further = [...entity.fields.values()]
    .filter((field) => isUndescribed && !main.properties.has(field.name) && !findSecret([field]))
    .filter(({ name }) => isEverSent(entity, name) || entity.parents.has(name));
  const properties = new Map([...main.properties, ...further.map((field) => [field.name, field] as const)]);
  const { view, joins } = entityView(entity, further.length > 0 ? { ...main, properties } : main, entities);
  const id = properties.has(entity.id.field) ? [] : [{ name: entity.id.field }];
  return { view: { ...view, fields: [...id, ...view.fields] }, joins };
}

export function chooseStatus({ response, operation }: Endpoint, usual: number): number {
  if (!response && operation.responses.some(({ status }) => status.startsWith('3') && status !== '304'))
    refuse('It answers with a redirect.');
  if (!response || response.status === '2XX') return response?.content.length ? 200 : usual;
  if (!['200', '201', '204'].includes(response.status))
    refuse(`It answers ${response.status}, so the work is not simply done at once.`);
  return Number(response.status);
}
