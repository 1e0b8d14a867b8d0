/** @module Entities with `paths: stated`, whose operations are those that name them in `x-action`, wherever they lie. */
import { planners } from './actions/kinds';
import { isReceipt } from './conventions/fields';
import { subject } from './conventions/names';
import type { Endpoint } from './endpoint';
import type { Candidate } from './infer/discover';
import { groupResources, resembles } from './infer/resources';
import type { ActionSettings } from './settings/action';
import { isMapping } from './settings/reader';
import { findItem, findItems, type Sought } from './shapes/content';
import { isRecord, type Shape } from './shapes/shape';

type Stated = ReadonlyMap<Endpoint, ActionSettings | undefined>;

export interface StatedEntities {
  readonly candidates: readonly Candidate[];
  /** The operations that are none of theirs, from which other entities are inferred. */
  readonly others: readonly Endpoint[];
}

/** @param marked The named schemas that have `x-entity`. */
export function findStatedEntities(stated: Stated, marked: readonly Shape[]): StatedEntities {
  const mains = new Map<unknown, Shape>();
  for (const shape of [...marked, ...[...stated.keys()].flatMap(listInline)]) {
    const extension = shape.schema.entity;
    const hasStatedPaths = isMapping(extension?.value) && extension.value.paths === 'stated';
    if (hasStatedPaths && isRecord(shape) && !mains.has(extension)) mains.set(extension, shape);
  }

  const taken = new Set<Endpoint>();
  const candidates = [...mains.values()].map((main) => {
    const name = nameEntity(main);
    const own = [...stated].flatMap(([endpoint, settings]) => {
      const isOwn = settings?.entity !== undefined && [name, main.name].includes(settings.entity);
      return isOwn ? [{ endpoint, settings }] : [];
    });
    for (const { endpoint } of own) taken.add(endpoint);
    return toCandidate({ subject: name, main }, own);
  });
  return { candidates, others: [...stated.keys()].filter((endpoint) => !taken.has(endpoint)) };
}

/** The operation, with its item or items found within whatever envelope its response has. */
export function locateContent(endpoint: Endpoint, { kind }: ActionSettings, sought: Sought): Endpoint {
  const { responseBody, requestBody } = endpoint;
  if (kind === 'list') {
    return { ...endpoint, listed: (responseBody && findItems(responseBody, sought)) ?? endpoint.listed };
  }
  if (planners[kind].queries) return endpoint;
  const wrapped = requestBody?.properties.size === 1 ? findItem(requestBody, sought) : undefined;
  return {
    ...endpoint,
    listed: undefined,
    returned: (responseBody && findItem(responseBody, sought)) ?? endpoint.returned,
    sent: wrapped?.path.length === 1 && !wrapped.isUntyped && !wrapped.inArray ? wrapped : endpoint.sent,
  };
}

function toCandidate(sought: Sought, own: readonly { endpoint: Endpoint; settings: ActionSettings }[]): Candidate {
  const { main } = sought;
  const located = own.map(({ endpoint, settings }) => {
    const { target, effects } = planners[settings.kind];
    const found = locateContent(endpoint, settings, sought);
    // The parameter at the end of a list's path is a filter, and that of a link's is the member.
    const namesItem = target === 'item' && found.key !== settings.member;
    const isWrite = settings.member === undefined && (effects.includes('create') || effects.includes('update'));
    return { endpoint: namesItem ? found : { ...found, key: undefined }, isWrite, creates: effects.includes('create') };
  });

  const resources = groupResources(located.map(({ endpoint }) => endpoint)).map((resource) => {
    const create = located.find(({ endpoint, creates }) => creates && resource.endpoints.includes(endpoint));
    return { ...resource, main, create: create?.endpoint };
  });
  const endpoints = resources.flatMap((resource) => resource.endpoints);
  const shown = endpoints.flatMap(({ listed, returned }) => (listed ?? returned)?.item ?? []);
  const sent = endpoints.filter((one) => located.some(({ endpoint, isWrite }) => isWrite && endpoint === one));
  return {
    ...sought,
    reason: 'Its schema has x-entity, and x-actions name it.',
    resources,
    createPaths: resources.filter(({ create }) => create),
    stated: {
      views: [main, ...shown.filter((view) => resembles(view, main) && !isReceipt(view))],
      inputs: sent.flatMap((endpoint) => endpoint.sent?.item ?? []),
    },
  };
}

function nameEntity({ name, schema }: Shape): string {
  const stated = isMapping(schema.entity?.value) ? schema.entity.value.name : undefined;
  return typeof stated === 'string' ? stated : subject(name ?? '') || 'Item';
}

/** The schemas without a name in an operation's bodies. */
function listInline({ requestBody, responseBody }: Endpoint): Shape[] {
  const visit = ({ element }: Shape, depth: number): Shape[] => {
    const inner = depth < 3 ? [...element.properties.values()].flatMap(({ shape }) => visit(shape, depth + 1)) : [];
    return element.name === undefined && element.schema.entity ? [element] : inner;
  };
  return [requestBody, responseBody].flatMap((body) => (body ? visit(body, 0) : []));
}
