/** @module Keeps the pools' users, in memory or in a JSON file. */
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { isMessage } from '../database/protocol';
import type { PoolData } from './pool';

const FORMAT = 1;

export interface Storage {
  open(poolName: string): PoolData;
  /** Replaces the file in one step, if anything has changed. */
  save(): void;
}

/** Throws for a file that it cannot read, and leaves that file alone. */
export function openStorage(file?: string): Storage {
  const pools = file !== undefined && existsSync(file) ? load(file) : new Map<string, PoolData>();
  const serialize = (): string => JSON.stringify({ format: FORMAT, pools: Object.fromEntries(pools) });
  let saved = serialize();
  return {
    open(poolName) {
      const data = pools.get(poolName) ?? { users: [], groups: [] };
      pools.set(poolName, data);
      return data;
    },
    save() {
      if (file === undefined) return;
      const text = serialize();
      if (text === saved) return;
      writeFileSync(`${file}.tmp`, text, { mode: 0o600 });
      renameSync(`${file}.tmp`, file);
      saved = text;
    },
  };
}

function load(file: string): Map<string, PoolData> {
  const kept: unknown = JSON.parse(readFileSync(file, 'utf8'));
  if (
    !isMessage(kept) ||
    kept.format !== FORMAT ||
    !isMessage(kept.pools) ||
    !Object.values(kept.pools).every(isData)
  ) {
    throw new Error(`it is not a file of users in format ${FORMAT}`);
  }
  return new Map(Object.entries(kept.pools as Record<string, PoolData>));
}

function isData(data: unknown): boolean {
  const isUser = (user: unknown): boolean =>
    isMessage(user) &&
    [user.sub, user.username, user.status].every((text) => typeof text === 'string') &&
    [user.attributes, user.codes].every(isMessage) &&
    [user.groups, user.passwords, user.sessions].every(Array.isArray);
  return isMessage(data) && Array.isArray(data.groups) && Array.isArray(data.users) && data.users.every(isUser);
}
