/** @module Decides which things are entities, and which paths and schemas are of each. */
import type { Extension } from '../../../spec/api';
import type { Endpoint } from '../endpoint';
import { isLabel, isReceipt } from '../conventions/fields';
import { idStem, noun, pascal, singular, subject } from '../conventions/names';
import { isRecord, isWritable, type Shape } from '../shapes/shape';
import { hasIdentity, findIdProperty } from './identity';
import { isCollection, isNamed, resembles, shownBy, type Resource } from './resources';
import type { Pins } from '../../layout/pins';
import type { AccountViews } from '../accounts/views';

export interface Candidate {
  /** What it would be called, were there no other of that name. */
  readonly subject: string;
  readonly reason: string;
  readonly main: Shape;
  readonly resources: Resource[];
  /** Those of `resources` where it is created. */
  readonly createPaths: readonly Resource[];
  /** Set for `paths: stated`, where no view is guessed. */
  readonly stated?: { readonly views: readonly Shape[]; readonly inputs: readonly Shape[] };
  /** Set for the account. These take the place of all other views. */
  readonly accountViews?: AccountViews;
}

/** `declared` holds the schemas that the spec itself marks as entities, with `x-entity` or through an `x-action`. */
export function discover(
  resources: readonly Resource[],
  declared: readonly Shape[],
  pins: Pins,
  stated: readonly Candidate[] = [],
): Candidate[] {
  const taken = new Set(stated.flatMap((candidate) => listShapes(candidate).map(({ origin }) => origin)));
  const candidates = [...stated, ...created(resources).filter(({ main }) => !taken.has(main.origin))];
  attach(candidates, resources);
  const embedded = new Set(
    candidates.flatMap(({ main }) => [...main.properties.values()].map(({ shape }) => shape.element.origin)),
  );
  const kept = candidates.filter(
    (candidate) =>
      findExtension(candidate) ??
      pins.findEntity(candidate.subject) ??
      (hasIdentity(candidate) ? isRead(candidate) || embedded.has(candidate.main.origin) : isLog(candidate, resources)),
  );

  const origins = new Set(kept.flatMap((candidate) => listShapes(candidate).map(({ origin }) => origin)));
  const extensions = new Set(kept.flatMap((candidate) => listShapes(candidate).map(({ schema }) => schema.entity)));
  const add = (main: Shape, name: string, reason: string): void => {
    origins.add(main.origin);
    kept.push({ subject: nameSubject(main, name), reason, main, resources: [], createPaths: [] });
  };
  for (const shape of declared) {
    const { entity } = shape.schema;
    if (origins.has(shape.origin) || (entity && extensions.has(entity))) continue;
    const name = resources.find(({ main }) => main?.origin === shape.origin)?.name ?? '';
    add(shape, name, entity ? 'Its schema has x-entity.' : 'An x-action acts on it.');
  }

  const subjects = new Set(kept.map((candidate) => noun(candidate.subject)));
  const readable = new Set(resources.filter(({ isAddressed }) => isAddressed).map(({ main }) => main?.origin));
  for (const holder of kept.filter((candidate) => findExtension(candidate)?.value !== false)) {
    for (const property of [...holder.main.properties.values()].filter(isWritable)) {
      const { element } = property.shape;
      if (!isRecord(element) || element.name === undefined || origins.has(element.origin)) continue;
      if (subjects.has(noun(subject(element.name))) || !isSent(holder, property.name)) continue;
      if (!hasIdentity({ subject: subject(element.name), main: element, resources: [] })) continue;
      if (readable.has(element.origin) || isLabel(element)) {
        add(element, '', `It has an id, and ${holder.subject} embeds it.`);
      }
    }
  }
  attach(kept, resources);
  return kept.filter((candidate) => findExtension(candidate)?.value !== false);
}

/** The views that responses give of it, the main one first. */
export function listViews({ main, resources, accountViews, stated }: Candidate): Shape[] {
  const known = accountViews ?? stated;
  if (known) return distinct(known.views);
  const shown = resources.flatMap(({ endpoints }) => endpoints.flatMap((endpoint) => shownBy(endpoint) ?? []));
  return distinct([main, ...shown.filter((view) => resembles(view, main) && !isReceipt(view))]);
}

/** The views that requests give of it. */
export function listInputs({ main, resources, accountViews, stated }: Candidate): Shape[] {
  const known = accountViews ?? stated;
  if (known) return distinct(known.inputs);
  const isWrite = ({ operation, key }: Endpoint): boolean => operation.method !== 'POST' || key === undefined;
  const sent = resources.flatMap(({ endpoints }) => endpoints.filter(isWrite).flatMap(({ sent }) => sent?.item ?? []));
  // A body may be one property of the item rather than the item.
  const isPart = (view: Shape): boolean =>
    view.origin !== main.origin && [...main.properties.values()].some(({ shape }) => shape.origin === view.origin);
  return distinct(
    sent.filter((view) => !isPart(view) && [...view.properties.keys()].some((name) => isNear(main, name))),
  );
}

export function listShapes(candidate: Candidate): Shape[] {
  return distinct([...listViews(candidate), ...listInputs(candidate)]);
}

export function findExtension(candidate: Candidate): Extension | undefined {
  return listShapes(candidate).find(({ schema }) => schema.entity)?.schema.entity;
}

function created(resources: readonly Resource[]): Candidate[] {
  const groups = new Map<unknown, Resource[]>();
  for (const resource of resources.filter(isCollection)) {
    const main = resource.main!;
    const key =
      main.name === undefined ? [noun(resource.name), ...[...main.properties.keys()].sort()].join() : main.origin;
    groups.set(key, [...(groups.get(key) ?? []), resource]);
  }
  return [...groups.values()].flatMap((group) => {
    const main = group[0]!.main!;
    // `/posts` and `/drafts` may share a schema, but they are not one collection.
    const named = group.filter(({ name }) => isNamed(nameSubject(main, name), name));
    const createPaths = named.length > 0 ? named : group.filter(({ isAddressed }) => isAddressed);
    const [first] = createPaths;
    if (!first || (named.length === 0 && new Set(createPaths.map(({ name }) => noun(name))).size > 1)) return [];
    const reason = `${first.create!.operation.method} ${first.create!.operation.path} creates it.`;
    return [{ subject: nameSubject(main, first.name), reason, main, resources: [...createPaths], createPaths }];
  });
}

/** Gives each candidate the other paths that go by its name and show the same thing. */
function attach(all: readonly Candidate[], resources: readonly Resource[]): void {
  const candidates = all.filter(({ stated }) => !stated);
  const taken = new Set(candidates.flatMap((candidate) => candidate.resources));
  const byNoun = new Map<string, Set<Candidate>>();
  for (const candidate of candidates) {
    for (const name of [candidate.subject, ...candidate.createPaths.map((home) => home.name)].map(noun)) {
      byNoun.set(name, (byNoun.get(name) ?? new Set()).add(candidate));
    }
  }
  const byOrigin = new Map(candidates.map((candidate) => [candidate.main.origin, candidate]));
  for (const resource of resources) {
    if (taken.has(resource)) continue;
    const { main, name } = resource;
    const owner = main && byOrigin.get(main.origin);
    const namesakes = [...(byNoun.get(noun(name)) ?? [])];
    if (owner) {
      const isOnlyPlace = owner.createPaths.length === 0 && (name === '' || resource.endpoints.some(({ key }) => key));
      if (namesakes.includes(owner) || isNamed(owner.subject, name) || isOnlyPlace) owner.resources.push(resource);
    } else if (namesakes.length === 1 && (!main || isViewOf(main, namesakes[0]!))) {
      namesakes[0]!.resources.push(resource);
    }
  }
}

function isViewOf(view: Shape, { main }: Candidate): boolean {
  return (
    [...view.properties.keys()].every((name) => main.properties.has(name)) ||
    (view.name !== undefined &&
      main.name !== undefined &&
      subject(view.name) === subject(main.name) &&
      resembles(view, main))
  );
}

function nameSubject(main: Shape, collection: string): string {
  return (main.name === undefined ? pascal(singular(collection)) : subject(main.name)) || 'Item';
}

/** What is posted and never seen again, such as an email, is more likely sent than stored. */
function isRead(candidate: Candidate): boolean {
  const { resources, main } = candidate;
  const endpoints = resources.flatMap((resource) => resource.endpoints);
  const shown = endpoints.filter(({ operation }) => operation.method === 'GET').flatMap((read) => shownBy(read) ?? []);
  const isActedOn = findIdProperty(candidate) !== undefined && endpoints.some(({ key }) => key);
  return isActedOn || shown.some((view) => resembles(view, main));
}

/** With no id, only this says that it is stored: the POST answers 201, and its own path lists the very same schema. */
function isLog({ createPaths, main }: Candidate, resources: readonly Resource[]): boolean {
  // A path to one item, such as OData's `/books('{code}')`, shows that there is a key which we failed to see.
  const isKeyed = ({ path, endpoints }: Resource): boolean =>
    endpoints.some(({ key }) => key) || resources.some((other) => other.path.startsWith(`${path}(`));
  if (createPaths.some(isKeyed)) return false;
  const lists = ({ operation, key, listed }: Endpoint): boolean =>
    operation.method === 'GET' && key === undefined && listed?.item.origin === main.origin;
  return createPaths.some(({ create, endpoints }) => create?.response?.status === '201' && endpoints.some(lists));
}

function isSent(holder: Candidate, field: string): boolean {
  const inputs = listInputs(holder);
  return inputs.length === 0 || inputs.some((input) => input.properties.has(field));
}

/** Whether a view has this field, or shows the item that it refers to. */
function isNear(view: Shape, field: string): boolean {
  return view.properties.has(field) || [...view.properties.keys()].some((name) => noun(name) === idStem(field));
}

function distinct(shapes: readonly Shape[]): Shape[] {
  const seen = new Set<unknown>();
  return shapes.filter(({ origin }) => !seen.has(origin) && seen.add(origin));
}
