/** @module Many-to-many relations of any size, with an entity or with users. */
import { entityNamed, nameCaller, relationAt } from '../context';
import { StoreError } from '../errors';
import type { Memberships, Unfilled } from '../features';
import type { Address } from '../keys';
import { readCursor, writeCursor } from '../query/cursor';
import { getItems } from '../table';
import { itemAt, load, type UnitOfWork } from '../unit-of-work';
import { setField } from '../values';
import { change, erase, toMember } from './change';
import { countAddress, edgeAddress, findMembership, getMembership, itemsSide, membersSide, toIdSet } from './keys';

export const memberships: Memberships = {
  change,
  erase,

  toCondition(context, entity, path, operator, values) {
    const [via = '', name = ''] = path.split('.');
    const own = findMembership(context, entity, path);
    const target = relationAt(entity, via)?.target;
    const membership =
      own ?? (target === undefined ? undefined : findMembership(context, entityNamed(context, target), name));
    if (!membership) return undefined;
    if ((operator !== 'eq' && operator !== 'contains') || values.length > 1) {
      throw new StoreError('invalidValue', `${path} takes one member, and no other operator than eq.`, path);
    }
    const field = own ? entity.id.field : via;
    if (values.length === 0) return { field, operator: 'eq', values };
    const member = toMember(context, membership, values[0]);
    return {
      field,
      operator: 'in',
      values: [`${path} ${member}`],
      set: toIdSet(context, itemsSide(membership, member)),
    };
  },

  memberOf(context, holder, id, name) {
    const membership = getMembership(context, holder, name);
    const set = toIdSet(context, membersSide(membership, id));
    return { field: membership.target?.id.field ?? '', operator: 'in', values: [`${holder.key} ${name} ${id}`], set };
  },

  async *readUsers(context, holder, id, name, { cursor, size = 100 }) {
    const side = membersSide(getMembership(context, holder, name), id);
    const identity = [side.partition, side.prefix, context.caller?.sub];
    const start = cursor === undefined ? undefined : { position: readCursor(identity, cursor) };
    for await (const user of toIdSet(context, side).read(start, false, Math.min(size, 1000))) {
      yield { id: user.id, matches: true, cursor: () => writeCursor(identity, user.position) };
    }
  },

  async count(context, holder, id, name) {
    const address = countAddress(getMembership(context, holder, name), id);
    return Number((await getItems(context, [address])).get(address)?.total?.N ?? 0);
  },

  async fill(work, items) {
    const reads = items.flatMap((item) => listReads(work, item));
    await load(
      work,
      reads.flatMap(({ address }) => address ?? []),
    );
    for (const { shown, field, isCount, address = '' } of reads) {
      const item = itemAt(work, address);
      setField(
        shown,
        field,
        isCount ? Number(item?.total?.N ?? 0) + (work.increments.get(address) ?? 0) : item !== undefined,
      );
    }
  },
};

/** For each `countOf` and `includesCaller`: the table item that tells. Nobody is included if nobody is signed in. */
function listReads(
  { context }: UnitOfWork,
  { row, shown, fields }: Unfilled,
): { shown: Unfilled['shown']; field: string; isCount: boolean; address?: Address }[] {
  return (row.entity.virtual ?? []).flatMap(({ field, kind, membership: name }) => {
    if (name === undefined || !fields.includes(field)) return [];
    const membership = getMembership(context, row.entity, name);
    const caller = nameCaller(context, membership.target);
    const edge = caller === undefined ? undefined : edgeAddress(membersSide(membership, row.id), caller);
    return [
      {
        shown,
        field,
        isCount: kind === 'countOf',
        address: kind === 'countOf' ? countAddress(membership, row.id) : edge,
      },
    ];
  });
}
