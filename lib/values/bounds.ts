/** @module Compares a number or a size with the bounds that a schema sets. */

type Bound = number | bigint;

/**
 * The first keyword that `size` breaks, such as `exclusiveMinimum` or `maxItems`. Others, such as `multipleOf`, are
 * passed over. JavaScript compares a number with a bigint exactly.
 */
export function findBrokenBound<Keyword extends string>(
  size: Bound,
  bounds: Readonly<Partial<Record<Keyword, Bound>>>,
): Keyword | undefined {
  return (Object.keys(bounds) as Keyword[]).find((keyword) => {
    const bound: Bound | undefined = bounds[keyword];
    if (bound === undefined || !/min|max/i.test(keyword)) return false;
    const [low, high] = /min/i.test(keyword) ? [bound, size] : [size, bound];
    return !(keyword.startsWith('exclusive') ? low < high : low <= high);
  });
}
