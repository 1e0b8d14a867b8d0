/** @module Keeps the results of work that most requests would repeat. */

const MAX_RESULTS = 1000;

/** What `work` throws is not kept. */
export function remember<T>(work: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (!results.has(key)) {
      if (results.size >= MAX_RESULTS) results.clear();
      results.set(key, work(key));
    }
    return results.get(key) as T;
  };
}
