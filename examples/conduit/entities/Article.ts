import { randomBytes } from 'node:crypto';
import type { BeforeWrite } from '../generated';

/** The random ending lets two articles have one title. */
function toSlug(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words, randomBytes(4).toString('hex')].join('-');
}

export const beforeWrite: BeforeWrite<'Article'> = ({ before, after }) => ({
  ...after,
  slug: before?.title === after.title ? before.slug : toSlug(after.title),
  tagList: [...new Set(after.tagList)].sort(),
});
