/** @module Rules for lists, counts and reads: finders, selections such as `/published`, and the order. */
import { refuse } from '../../model/data/actions/refusal';
import { idStem, noun, plain, words } from '../../model/data/conventions/names';
import type { Entity } from '../../model/data/entities/entity';
import { writeField } from '../../model/data/settings/action';
import { isComparable } from '../../model/data/shapes/shape';
import type { Intent } from '../read/intent';
import type { Route } from '../read/route';
import { nameSchema } from '../read/things';
import { AUDIENCE, COMPARISON, REPORT } from '../vocabulary';
import { addressItem, mapOtherParameters } from './address';
import { findField, isFilled, quote, type Context, type Guess } from './context';
import { chooseSearched, mapQuery } from './parameters';

type Where = Record<string, unknown>;

export function guessList(intent: Intent, entity: Entity, { entities, routes }: Context): Guess {
  const { route, kind } = intent;
  if (route.operation.body) refuse('Its filters are in its body, and a built-in list takes them only as parameters.');
  if (intent.trailing.length > 0)
    refuse(`What ${quote(intent.trailing)} in its path means for ${entity.name} is not known.`);
  const contradictory = route.operation.parameters.find(
    ({ required, schema: { format, pattern } }) =>
      required && format === 'date' && pattern && !new RegExp(pattern).test('2020-01-01'),
  );
  if (contradictory)
    refuse(
      `No value of "${contradictory.name}" is both a date and of its pattern. Remove one of the two from the spec.`,
    );
  const parameters = {
    ...mapKey(intent, entity),
    ...mapQuery(intent, entity, entities),
    ...mapAmbiguous(route, entity, routes),
  };
  const { where, notes } = select(intent, entity);
  const order = kind === 'list' ? readOrder(route.text, entity) : undefined;
  const unsupported = Object.keys(parameters).filter((name) => parameters[name] === '$unsupported');
  const shape = route.answer.view
    ? `It answers with a list of ${route.answer.view.name ?? entity.name}.`
    : `Its path names ${entity.name}, and no one item.`;
  const why = [
    kind === 'count' ? 'Its path says "count".' : shape,
    ...notes,
    order && 'Its description gives the order.',
    Object.keys(parameters).length > unsupported.length && 'Parameters are matched to fields by name.',
    unsupported.length > 0 && `Nothing is known of ${quote(unsupported)}.`,
  ];
  return { action: { kind, entity: entity.name, where, order, parameters }, why: why.filter(Boolean).join(' ') };
}

export function guessRead(intent: Intent, entity: Entity, context: Context): Guess {
  const children = guessChildren(intent, entity, context);
  if (children) return children;
  const address = addressItem(intent, entity, context);
  if (intent.trailing.length > 0)
    refuse(`What ${quote(intent.trailing)} in its path means for ${entity.name} is not known.`);
  const { where, notes } = select(
    { ...intent, qualifiers: intent.qualifiers.filter((word) => !address.explains.includes(word)), isOwn: false },
    entity,
  );
  if (intent.key !== undefined && intent.route.parts.at(-1)?.parameter === undefined && where) {
    refuse(`It asks something about one ${entity.name}, and not for the item.`);
  }
  const parameters = { ...address.parameters, ...mapOtherParameters(intent, address.parameters) };
  const why = [`It reads one ${entity.name} by ${address.field}.`, ...notes].join(' ');
  return { action: { kind: 'read', entity: entity.name, where, parameters }, why, needs: address.needs };
}

/** `/folders/{id}/children` lists the items whose parent is that one. */
function guessChildren(intent: Intent, entity: Entity, { entities }: Context): Guess | undefined {
  const { route, key, qualifiers } = intent;
  if (key === undefined || route.answer.form !== 'list' || !/^(children|replies|sub.+s)$/.test(qualifiers.join('')))
    return undefined;
  const [parent, ...others] = [...entity.fields.values()].filter(
    (field) => idStem(field.name)?.startsWith('parent') && isFilled(entity, field),
  );
  if (!parent || others.length > 0) return undefined;
  const parameters = { [key]: writeField(parent.name), ...mapQuery(intent, entity, entities) };
  return {
    action: { kind: 'list', entity: entity.name, parameters },
    why: `It lists the items whose "${parent.name}" is the one in its path.`,
  };
}

/** `?slug=` may mean the slug of a related item, if that is what paths find by it. */
function mapAmbiguous({ operation }: Route, { main }: Entity, routes: readonly Route[]): Record<string, string> {
  const related = [...main.properties.values()].map(({ shape }) => shape);
  const ambiguous = operation.parameters.filter(({ name, in: location, required }) => {
    const found = routes.filter(({ endpoint }) => endpoint.key === name).flatMap(({ answer }) => answer.view ?? []);
    const isOfOther = found.length > 0 && found.every((view) => nameSchema(view) !== nameSchema(main));
    return (
      location === 'query' &&
      !required &&
      isOfOther &&
      main.properties.has(name) &&
      related.some(({ properties }) => properties.has(name)) &&
      idStem(name) === undefined
    );
  });
  return Object.fromEntries(ambiguous.map(({ key }) => [key, '$unsupported']));
}

/** The last parameter of `/books/author/{id}` or `/books/search/{text}`. */
function mapKey({ key, label, isSearch, route }: Intent, entity: Entity): Record<string, unknown> {
  if (key === undefined) return {};
  const comparison = [...label, ...words(key)].find((word) => COMPARISON.test(word));
  const field =
    (key === entity.id.field ? undefined : entity.fields.get(key)) ??
    findField(entity, label.join('_')) ??
    findField(entity, key);
  if (comparison && plain(field?.name ?? '') !== plain(key))
    refuse(`What "${comparison}" in its path compares is not known.`);
  const isExplained =
    label.length < 2 ||
    findField(entity, label.join('_')) !== undefined ||
    label.every((word) => plain(key).includes(word));
  if (!isExplained) refuseWords(label, entity);
  if (isSearch && (!field || /(name|title)$/.test(plain(field.name)))) {
    const search = field ? [field.name] : label.length === 0 ? chooseSearched(entity, route.text) : undefined;
    if (search) return { [key]: { search } };
  }
  if (!field || field.name === entity.id.field || !isFilled(entity, field)) {
    refuse(`No field of ${entity.name} that a request sets holds ${quote([label.join(' ') || key])}.`);
  }
  if (field.shape.schema.format === 'date-time') refuse(`"${key}" may ask for a day or a range of "${field.name}".`);
  const isName = entity.relations.has(field.name) && /(name|title|slug|email|code)$/.test(plain(key));
  if (isName) refuse(`"${key}" names what "${field.name}" refers to by something other than its id.`);
  return { [key]: writeField(field.name) };
}

/** Turns the words that narrow a list into a `where`. */
function select(intent: Intent, entity: Entity): { where?: Where; notes: string[] } {
  const { route, isOwn } = intent;
  const audience = intent.qualifiers.filter((word) => AUDIENCE.test(word));
  // In `/books/by-genre?genre=` the words only announce the parameter.
  const announced = route.operation.parameters.flatMap((one) => (one.in === 'query' ? words(one.name) : []));
  const rest = intent.qualifiers.filter((word) => !audience.includes(word));
  const isAnnounced =
    rest.every((word) => announced.includes(word) || /^(range|between|and)$/.test(word)) && announced.length > 0;
  const inPath =
    rest.length === 0 || isAnnounced ? undefined : (readSelection(rest, entity) ?? refuseWords(rest, entity));
  const adjective = findAdjective(intent);
  const inText =
    inPath ||
    adjective === undefined ||
    route.operation.parameters.some((one) => one.in === 'query' && /status|state/i.test(one.name))
      ? undefined
      : readSelection([adjective], entity);
  if (!inPath && !inText && audience.length > 0)
    refuse(`"${audience[0]}" in its path may select only some of ${entity.name}.`);
  if (
    !inText &&
    /^(upcoming|past|recent|latest|popular|top|trending|random|nearby|overdue|featured)$/.test(adjective ?? '')
  ) {
    refuse(`It is described as giving the ${adjective} items, and which those are is not known.`);
  }
  if (isOwn && !entity.owner)
    refuse(`It is about the caller's own items, and no field of ${entity.name} says whose one is.`);
  const own =
    isOwn && entity.owner && (entity.owner.read || entity.owner.groups.length > 0)
      ? { [entity.owner.field]: '$caller' }
      : undefined;
  return {
    where: (inPath ?? inText ?? own) && { ...inPath, ...inText, ...own },
    notes: [inPath && `Its path says "${rest.join(' ')}".`, inText && `Its description says "${adjective}".`].filter(
      (note) => note !== undefined,
    ),
  };
}

function refuseWords(given: readonly string[], { name }: Entity): never {
  const report = given.find((word) => REPORT.test(word));
  return refuse(
    report
      ? `"${report}" is worked out from other data, and is not stored.`
      : `No field of ${name} says what "${given.join(' ')}" in its path means.`,
  );
}

/** `published` in "List all published posts". */
function findAdjective({ route, thing }: Intent): string | undefined {
  const sentence = words(route.text.replace(/^\. /, '').split(/[.,(]/)[0] ?? '');
  const at = sentence.findIndex((word) => thing.nouns.has(noun(word)));
  return sentence[at - 1];
}

/** A value of an enum, a flag, or a field that is there or is not. */
function readSelection(given: readonly string[], entity: Entity): Where | undefined {
  const word = given.join('');
  const fields = [...entity.fields.values()].filter((field) => isFilled(entity, field));
  for (const { name, shape } of fields) {
    const value = shape.schema.enum?.find((one) => typeof one === 'string' && plain(one) === word);
    if (value !== undefined) return { [name]: value };
    const flag = shape.type === 'boolean' ? plain(name).replace(/^is/, '') : undefined;
    if (flag === word) return { [name]: true };
    if (flag !== undefined && word.replace(/^(un|in|not|non)/, '') === flag) return { [name]: { ne: true } };
  }
  const [first = '', ...rest] = given;
  if (!/^with(out)?$/.test(first)) return undefined;
  const [field, ...others] = fields.filter(
    ({ name, shape }) => isComparable(shape) && noun(idStem(name) ?? words(name)[0] ?? '') === noun(rest.join('')),
  );
  return field && !field.required && others.length === 0
    ? { [field.name]: first === 'with' ? { ne: null } : null }
    : undefined;
}

function readOrder(text: string, entity: Entity): string | undefined {
  const created = entity.stamps.find(({ on }) => on === 'create')?.field;
  if (/(newest|latest|most recent) first/.test(text)) return created && `-${created}`;
  const [, name = '', rest = ''] = /(?:sorted|ordered) by (\w+)([^.]*)/.exec(text) ?? [];
  const field = findField(entity, name);
  return field && isComparable(field.shape) ? `${/desc/.test(rest) ? '-' : ''}${field.name}` : undefined;
}
