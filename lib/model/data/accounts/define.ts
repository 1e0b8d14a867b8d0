/** @module Makes an entity the account: ties its items to users, and finds the fields that the pool has a say in. */
import type { Diagnostics } from '../../../spec/diagnostics';
import { freeName, hiddenField, type Account, type Entities, type Entity } from '../entities/entity';
import type { Property, ShapeOf } from '../shapes/shape';
import {
  findBarringValue,
  findRole,
  namesAnEmail,
  namesAPrivilege,
  namesAUsername,
  namesAVerifiedEmail,
} from './names';

type Unfinished = Pick<Entity, 'fields' | 'settings' | 'accountViews' | 'inputs' | 'id'>;

export function defineAccount(entity: Unfinished, shapeOf: ShapeOf): Account | undefined {
  const { fields, settings, accountViews, id } = entity;
  if (!settings.account || !accountViews) return undefined;
  const all = [...fields.values()];
  const find = (role: 'email' | 'username', test: (field: Property) => boolean): string | undefined =>
    (all.find(({ name }) => findRole(accountViews.roles, name) === role) ?? all.find(test))?.name;
  const usernameField = find('username', namesAUsername);
  const addresses = all.filter(({ name, shape }) => shape.schema.format === 'email' && name !== usernameField);
  const emailField = find('email', namesAnEmail) ?? (addresses.length === 1 ? addresses[0]?.name : undefined);
  const verifiedField = all.find(namesAVerifiedEmail)?.name;

  const subField = fields.get('sub')?.shape.type === 'string' ? 'sub' : freeName(fields, 'sub');
  if (!fields.has(subField)) {
    const description = "The user's `sub` in the pool.";
    fields.set(subField, hiddenField(subField, { type: ['string'], description }, false, shapeOf));
  }
  const privileged = all.filter(({ name }) => {
    const { setBy = namesAPrivilege(name) ? 'group' : 'holder' } = settings.fields.get(name) ?? {};
    return setBy === 'group' && name !== id.field;
  });
  for (const field of privileged) addFirstValue(entity, field, shapeOf);
  return {
    subField,
    emailField,
    verifiedField,
    usernameField,
    unique: [subField, usernameField ?? []].flat(),
    privileged: privileged.map(({ name }) => name),
    roles: accountViews.roles,
  };
}

/** A new user cannot choose such a field, so it starts as a request's schema says, or as an account that works at once. */
function addFirstValue({ fields, inputs }: Unfinished, field: Property, shapeOf: ShapeOf): void {
  const { name, shape, required } = field;
  if (shape.schema.default !== undefined) return;
  const sent = inputs
    .map(({ properties }) => properties.get(name)?.shape.schema.default)
    .find((value) => value !== undefined);
  const first = sent ?? (required && shape.type === 'boolean' ? findBarringValue(field) === false : undefined);
  if (first !== undefined) fields.set(name, { ...field, shape: shapeOf({ ...shape.schema, default: first }) });
}

export function checkAccounts(entities: Entities, diagnostics: Diagnostics): void {
  const { account } = entities;
  for (const entity of entities.all) {
    const { name, at, settings, owner, relations } = entity;
    const fail = (message: string, where = at): void => diagnostics.error('invalidSetting', message, where);
    if (settings.account && entity !== account) fail(`${name} cannot be the account too: ${account?.name} is.`);
    for (const { field, setBy } of settings.fields.values()) {
      if (setBy && !settings.account)
        fail(`setBy is for the fields of the account, and ${name} is not that.`, field.at);
    }
    if (entity.account && (entity.expires || entity.parents.size > 0))
      fail(`An account cannot expire or have a parent: ${name} items would go, and their users stay.`);
    if (owner?.byAccount && account?.id.assign === 'never' && relations.get(owner.field)?.onDelete === 'keep')
      fail(`Items of ${name} cannot outlast their owner: whoever took that ${account.id.field} next would own them.`);
  }
}
