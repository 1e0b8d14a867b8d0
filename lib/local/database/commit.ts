/** @module Stores drafted writes, and tells those who watch their tables. */
import type { Draft } from './draft';
import type { Storage } from './dynalite';
import type { CommitListener } from './protocol';

export interface Committer {
  /** Applies all of the drafts, or none. */
  commit(drafts: readonly Draft[]): Promise<void>;
  watch(tableName: string, listener: CommitListener): () => void;
}

export function createCommitter(storage: Storage): Committer {
  const watches = new Set<{ tableName: string; listener: CommitListener }>();
  return {
    async commit(drafts) {
      await storage.db.batch(drafts.flatMap(({ writes }) => writes));
      for (const { tableName, listener } of watches) {
        const own = drafts.flatMap(({ changes }) => changes).filter(({ table }) => table.TableName === tableName);
        if (own.length > 0) listener(own.map(({ before, after }) => ({ before, after })));
      }
    },
    watch(tableName, listener) {
      const watch = { tableName, listener };
      watches.add(watch);
      return () => void watches.delete(watch);
    },
  };
}
