/** @module A setting that an overlay writes without the `x-entity` or `x-action` around it. */
import type { Reader } from '../reader';
import type { Node } from '../source/node';

const WRAPPERS = [
  {
    name: 'x-entity',
    home: 'a schema',
    keys: /^(name|paths|id|indexes|unique|references|onDelete|owner|account|shards|parents|memberships|createOnMention|fields|spareIndexes|consistentReads|neverDeleted|unlinked|counts)$/,
  },
  {
    name: 'x-action',
    home: 'an operation',
    keys: /^(kind|entity|item|where|when|set|order|membership|relation|member|body)$/,
  },
];

/**
 * A spec's own stray keys are only warned of. An overlay is where settings go, so there it is a lost setting.
 * @returns Whether it was reported.
 */
export function checkUnwrapped(member: Node, kind: string, { diagnostics }: Reader): boolean {
  // What `copy` brings has the origin of that keyword.
  if (member.origin?.key !== member.key) return false;
  const wrapper = WRAPPERS.find(({ keys }) => keys.test(member.key));
  if (wrapper === undefined || !['schema', 'operation', 'path item'].includes(kind)) return false;
  const message = `"${member.key}" has no effect here. Put it inside "${wrapper.name}" on ${wrapper.home}.`;
  diagnostics.error('misplacedExtension', message, member.at);
  return true;
}
