/** @module Which tag an operation belongs to, and what the tag's handler module is called. */
import type { Api, Extension, Operation } from '../spec/api';
import { fingerprint } from '../spec/names/words';

export function pickTag(operation: Operation): string {
  return operation.tags[0] ?? 'default';
}

/** The module name of each tag that has operations, sorted by tag. */
export function tagModules(api: Api): Map<string, string> {
  const tags = [...new Set(api.operations.map(pickTag))].sort();
  const folded = tags.map((tag) => fileName(tag).toLowerCase());
  return new Map(
    tags.map((tag) => {
      // Two names that differ only in case would be one file on macOS and Windows.
      const name = fileName(tag).toLowerCase();
      const clashes = folded.indexOf(name) !== folded.lastIndexOf(name);
      const suffix = clashes ? `-${fingerprint(tag, 6)}` : '';
      return [tag, fileName(tag) + suffix];
    }),
  );
}

function fileName(tag: string): string {
  const words = tag.normalize('NFC').match(/[\p{L}\p{M}\p{N}_-]+/gu) ?? ['tag'];
  return [...words.join('-')].slice(0, 60).join('');
}

export function listTags(operation: Operation): readonly string[] {
  return operation.tags.length > 0 ? operation.tags : [pickTag(operation)];
}

/** Each `x-groups` that applies to an operation: those of its tags, and then its own. */
export function listGroupSettings(operation: Operation, declared: Api['tags']): Extension[] {
  const tags = listTags(operation);
  return [...declared.filter(({ name }) => tags.includes(name)), operation].flatMap(({ groups }) => groups ?? []);
}
