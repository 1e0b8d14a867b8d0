import type { Handlers } from '../generated';

export const listTags: Handlers['listTags'] = async ({ store }) => {
  const { items } = await store.Article.list({ order: '-createdAt', limit: 100, join: [] });
  const counts = new Map<string, number>();
  for (const tag of items.flatMap(({ tagList = [] }) => tagList)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const ranked = [...counts].sort(([, a], [, b]) => b - a);
  return { tags: ranked.slice(0, 20).map(([tag]) => tag) };
};
