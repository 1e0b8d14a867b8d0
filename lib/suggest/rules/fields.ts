/** @module Rules for the fields of an entity: its id, its references, and what a new item starts with. */
import { findSecret, startsFalse } from '../../model/data/conventions/fields';
import { idStem, isPlural, noun, plain, words } from '../../model/data/conventions/names';
import {
  isEverSent,
  isStored,
  isSupplied,
  toValueType,
  type Entities,
  type Entity,
} from '../../model/data/entities/entity';
import { canIdentify } from '../../model/data/infer/identity';
import { isAlwaysSent } from '../../model/data/shapes/fit';
import { isRecord, type Property, type Shape } from '../../model/data/shapes/shape';
import type { EntitySetting } from '../proposal';
import { namesOwnId } from '../read/intent';
import type { Thing } from '../read/things';
import { anyOf } from '../vocabulary';

type Setting = Omit<EntitySetting, 'entity'>;

/** The likelier first. */
const FIRST_STATES = [
  anyOf('draft new created pending todo open placed requested applied'),
  anyOf('notstarted pending.+ submitted scheduled planned received waiting queued unpaid unread reported'),
  anyOf('active available'),
];
const CREATION = anyOf(
  '(date)?(added|posted|pub|ordered|placed|registered|registration|joined|join|submitted|submission|reported|sent|uploaded|recorded|requested|applied|enrolled|enrollment|creation|created?)(at|on|date|time|datetime)?',
  'timestamp',
);
const COUNTER = anyOf(
  '(total|num)?(like|view|vote|upvote|downvote|download|click|visit)s?(count)? (lock|row)?version v',
);

/** `body` is that of the create, if there is one. */
export function guessFields(
  thing: Thing,
  entity: Entity,
  body: Shape | undefined,
  entities: Entities,
): EntitySetting[] {
  // What is stored already keeps its meaning, so it only gets what new items need.
  const structure = entity.pinned
    ? []
    : [
        ...guessId(thing, entity, entities),
        ...guessReferences(entity, entities),
        ...guessFlags(entity),
        ...guessEmbedded(entity, entities),
        ...guessJoins(entity, entities),
      ];
  const starts = body ? [...entity.fields.values()].flatMap((field) => guessStart(field, entity, body) ?? []) : [];
  return [...structure, ...starts].map((setting) => ({ ...setting, entity: entity.name }));
}

function guessId(thing: Thing, { id, main, fields, settings, relations }: Entity, entities: Entities): Setting[] {
  const own = [...main.properties.values()].find(
    ({ name, shape }) =>
      /id/i.test(name) &&
      !relations.has(name) &&
      [undefined, thing.name].includes(entities.called(idStem(name) ?? '')?.name) &&
      namesOwnId(name, thing) &&
      canIdentify(shape),
  );
  const field = fields.get(id.field);
  const isMissed =
    own &&
    !settings.id &&
    (!main.properties.has(id.field) ||
      (own.name === id.field && id.assign === 'never' && own.shape.type === 'integer'));
  if (isMissed) return [{ path: ['id'], value: own.name, why: `"${own.name}" is named after it.` }];
  const [, prefix] = /^\^([A-Za-z]+[_-])/.exec(field?.shape.schema.pattern ?? '') ?? [];
  if (prefix === undefined || id.assign !== 'never') return [];
  return [{ path: ['fields', id.field, 'prefix'], value: prefix, why: `The pattern of "${id.field}" starts so.` }];
}

/** `homeTeamId` is the id of a Team. */
function guessReferences(entity: Entity, entities: Entities): Setting[] {
  return [...entity.fields.values()].flatMap((field) => {
    const parts = words(field.name).slice(0, -1);
    const isFree = !entity.relations.has(field.name) && ![entity.id.field, entity.owner?.field].includes(field.name);
    if (!isFree || !canIdentify(field.shape.element)) return [];
    // Django calls the id of a category `category`.
    const isBare =
      idStem(field.name) === undefined &&
      (field.shape.element.type === 'integer' || field.shape.element.schema.format === 'uuid') &&
      !field.shape.element.schema.enum;
    const namesake =
      isBare && isPlural(field.name) === (field.shape.type === 'array') && isEverSent(entity, field.name)
        ? entities.called(field.name)
        : undefined;
    if (!namesake && !idStem(field.name)) return [];
    if (parts.some((word) => /^(external|stripe|google|remote|legacy|provider|third)$/.test(word))) return [];
    const [target = namesake] = (namesake ? [] : parts)
      .slice(1)
      .flatMap((_, at) => entities.called(parts.slice(at + 1).join('')) ?? []);
    const fits =
      target?.id.type === toValueType(field.shape) &&
      (target.createPaths.length > 0 || target.account) &&
      target.secret === undefined;
    return fits
      ? [
          {
            path: ['references', field.name],
            value: target.name,
            why: `"${field.name}" is named after ${target.name}.`,
          },
        ]
      : [];
  });
}

/** `has_recording` tells whether there is a `recording_link`, if that is the one optional field so named. */
function guessFlags(entity: Entity): Setting[] {
  const fields = [...entity.fields.values()];
  return fields.flatMap(({ name, shape }) => {
    const [first, ...rest] = words(name);
    if (
      first !== 'has' ||
      rest.length === 0 ||
      shape.type !== 'boolean' ||
      isEverSent(entity, name) ||
      !isStored(entity, name)
    )
      return [];
    const [source, ...others] = fields.filter((one) => rest.every((word, at) => words(one.name)[at] === word));
    const fits =
      source && others.length === 0 && !source.required && canIdentify(source.shape) && isEverSent(entity, source.name);
    return fits
      ? [{ path: ['fields', name, 'hasValue'], value: source.name, why: `"${name}" is named after "${source.name}".` }]
      : [];
  });
}

/** `category` shows the item whose id a request sends as `categoryId`, though its schema is no view of Category. */
function guessEmbedded(entity: Entity, entities: Entities): Setting[] {
  return [...entity.fields.values()].flatMap(({ name, shape: { element } }) => {
    const target =
      isRecord(element) && !entity.relations.has(name) && isStored(entity, name) ? entities.called(name) : undefined;
    const id = [...entity.fields.keys()].find((other) => idStem(other) === noun(name) && isEverSent(entity, other));
    if (!target || id === undefined || !element.properties.has(target.id.field)) return [];
    return [{ path: ['references', name], value: target.name, why: `"${name}" shows the ${target.name} in "${id}".` }];
  });
}

/** An embedded item with a password would make its holder a secret too, unless it is only joined. */
function guessJoins(entity: Entity, entities: Entities): Setting[] {
  const names = [...entity.main.properties.keys()];
  return [...entity.main.properties.values()].flatMap((field) => {
    const from = names.find((name) => idStem(name) === noun(field.name));
    if (
      !from ||
      !isRecord(field.shape) ||
      !findSecret([field]) ||
      !entities.shownAs(field.shape, field.name) ||
      entities.shownAs(field.shape)?.account
    )
      return [];
    return [
      {
        path: ['fields', field.name, 'from'],
        value: from,
        why: `"${field.name}" shows the item in "${from}", without its secrets.`,
      },
    ];
  });
}

function guessStart(field: Property, entity: Entity, body: Shape): Setting | undefined {
  const { name, shape, required } = field;
  const sent = entity.account?.privileged.includes(name) ? undefined : body.properties.get(name);
  const isKept = [
    entity.id.field,
    entity.owner?.field,
    entity.account?.verifiedField,
    ...entity.stamps.map((stamp) => stamp.field),
  ].includes(name);
  const hasValue = (sent && isAlwaysSent(sent)) || (shape.schema.default ?? null) !== null || isSupplied(entity, name);
  if (isKept || hasValue || !isStored(entity, name) || entity.relations.has(name) || entity.parents.has(name))
    return undefined;
  const isOffered = sent !== undefined && !sent.shape.schema.readOnly;
  if (!required && (isOffered || !entity.main.properties.has(name))) return undefined;

  const start = (value: unknown, why: string): Setting => ({ path: ['fields', name, 'initial'], value, why });
  if (entity.account && required && /^(user)?role$/.test(plain(name)) && shape.type === 'string') {
    const role = (shape.schema.enum ?? ['user']).find((value) =>
      /^(role)?(user|member|customer|client|student|basic|regular)$/.test(plain(String(value))),
    );
    return role === undefined
      ? undefined
      : start(role, `Nobody may choose their own "${name}", and this value sounds like the least.`);
  }
  const first = isState(field) ? findFirstState(field) : undefined;
  if (first !== undefined)
    return start(first, `A create need not set "${name}", and this value sounds like the first.`);
  if (shape.type === 'boolean' && (required || startsFalse(field) || /active$/.test(plain(name)))) {
    if (/^(has|can)/.test(name)) return undefined;
    const isOn = /^(is)?(active|enabled|available|visible|instock)$/.test(plain(name));
    return start(isOn, `A create need not set "${name}".`);
  }
  if (isCreationTime(field, entity)) {
    const why = `"${name}" sounds like the time of creation.`;
    return isEverSent(entity, name) || entity.pinned
      ? start('$now', why)
      : { path: ['fields', name, 'stamp'], value: 'create', why };
  }
  if (!required) return undefined;
  if (entity.account && /^(bio|about|image|avatar)$/.test(name) && shape.type === 'string' && !shape.schema.format) {
    return start('', `A new user has no "${name}" yet.`);
  }
  if ((shape.type === 'integer' || shape.type === 'number') && COUNTER.test(plain(name)))
    return start(0, `"${name}" is a counter.`);
  const isUuid = shape.schema.format === 'uuid' && /^(public|external)?(uuid|guid|id)$/.test(plain(name));
  return isUuid ? start('$uuid', `No request sets the UUID "${name}".`) : undefined;
}

function isCreationTime({ name, shape, required }: Property, { subject }: Entity): boolean {
  const { format, pattern } = shape.schema;
  const isTime =
    shape.type === 'string' &&
    (format === undefined ? !pattern && /(at|date)$/.test(plain(name)) : /^date/.test(format));
  // What has happened to every item can only be its creation.
  const isAlwaysPast =
    required && /ed(at|on)$/.test(plain(name)) && !/^(last|expir|schedul|plann|estimat|expect|end)/.test(plain(name));
  return (
    isTime &&
    !shape.nullable &&
    (isAlwaysPast ||
      CREATION.test(plain(name)) ||
      (/^(order|comment|review|post)$/.test(noun(subject)) && ['date', `${noun(subject)}date`].includes(plain(name))))
  );
}

export function isState({ name, shape }: Property): boolean {
  return /(status|state|stage)$/.test(plain(name)) && shape.schema.enum !== undefined;
}

export function findFirstState({ shape }: Property): string | undefined {
  const values = shape.schema.enum?.filter((value) => typeof value === 'string') ?? [];
  if (typeof shape.schema.default === 'string') return shape.schema.default;
  return FIRST_STATES.map((pattern) => values.find((value) => pattern.test(plain(value)))).find(Boolean);
}
