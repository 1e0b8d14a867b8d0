/** @module Checks that the declared response of a list can be produced, and says how. */
import type { Output, PagedConfig, PageFact, Paging } from '../../../runtime/built-ins/types';
import { MAY_BE_AN_ID } from '../conventions/paging';
import { resembles } from '../infer/resources';
import { isUnspecified, type Shape } from '../shapes/shape';
import { factsIn, headerFact, planTemplate } from './envelope';
import { chooseStatus, viewWhole } from './output';
import type { ActionRequest } from './planner';
import { refuse } from './refusal';
import { entityView } from './view';

/** An array in a body, with the properties that lead to it. */
export interface FoundArray {
  readonly body?: Shape;
  readonly path: readonly string[];
  readonly element?: Shape;
}

export function planListOutput(request: ActionRequest, paging: Paging): PagedConfig {
  const { endpoint, entity, entities, assume } = request;
  const { listed } = endpoint;
  const reason = `Its response is not a list of ${entity.name}.`;
  if (listed?.isUntyped) return planPage(request, paging, listed, () => viewWhole(request));
  if (listed) {
    if (!resembles(listed.item, entity.main) || (entities.shownAs(listed.item) ?? entity) !== entity) refuse(reason);
    return planPage(request, paging, listed, () => entityView(entity, listed.item, entities));
  }
  const array = findArray(request);
  if (!array || (array.element && !isUnspecified(array.element))) refuse(reason);
  assume(reason);
  return planPage(request, paging, array, () => viewWhole(request));
}

/** The only array of a response. One with no schema is taken for an array. */
export function findArray({ endpoint: { response, responseBody } }: ActionRequest): FoundArray | undefined {
  if (!responseBody) return response?.content.length || response?.status === '204' ? undefined : { path: [] };
  if (responseBody.type === undefined && isUnspecified(responseBody)) return { path: [] };
  const search = (shape: Shape, path: readonly string[]): FoundArray[] => {
    if (shape.type === 'array') return [{ body: responseBody, path, element: shape.element }];
    const properties = [...shape.properties.values()].filter(
      ({ name }) => path.length < 2 && !/^(errors?|sort|links)$/.test(name),
    );
    return properties.flatMap((property) => search(property.shape, [...path, property.name]));
  };
  const found = search(responseBody, []);
  return found.length === 1 ? found[0] : undefined;
}

export function planPage(
  { endpoint, entities, assume, isStated }: ActionRequest,
  paging: Paging,
  array: FoundArray,
  planView: () => Pick<Output, 'view' | 'joins'>,
): PagedConfig {
  const status = chooseStatus(endpoint, 200);
  const body = array.body
    ? planTemplate(array.body, array.path, { status, message: 'OK', paging, assume, isStated })
    : { content: true as const };
  const headers = (endpoint.response?.headers ?? []).flatMap(({ name, schema, required }): [string, PageFact][] => {
    const fact = headerFact(name, entities.shapeOf(schema), paging);
    if (!fact && required) refuse(`Nothing supplies the header "${name}", which its response requires.`);
    return fact ? [[name.toLowerCase(), fact]] : [];
  });
  const facts = [...factsIn(body), ...headers.map(([, fact]) => fact)];
  if (paging.cursor && MAY_BE_AN_ID.test(paging.cursor.name) && !facts.includes('nextCursor')) {
    refuse(`The parameter "${paging.cursor.name}" may be a cursor or an id: its response has no cursor.`);
  }
  return {
    paging,
    output: { status, body, ...planView() },
    counts: facts.includes('total') || facts.includes('pages'),
    headers,
  };
}
