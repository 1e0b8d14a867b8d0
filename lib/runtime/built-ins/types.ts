/** @module The kinds of built-in, and what each is told at synth. */
import type { ChangePasswordConfig, PoolConfig, RegisterConfig } from '../accounts/types';
import type {
  ConstantConfig,
  CreateConfig,
  ItemConfig,
  LinkConfig,
  ListConfig,
  MembersConfig,
  QueryConfig,
  UpsertConfig,
  WriteConfig,
} from './configs';

export type * from './configs';

/** What the built-in of each kind is called with. A new kind starts here. */
export interface ActionConfigs {
  readonly create: CreateConfig;
  readonly read: ItemConfig;
  readonly replace: WriteConfig;
  readonly upsert: UpsertConfig;
  readonly patch: WriteConfig;
  readonly delete: ItemConfig;
  readonly list: ListConfig;
  readonly count: QueryConfig;
  readonly link: LinkConfig;
  readonly unlink: LinkConfig;
  readonly members: MembersConfig;
  readonly constant: ConstantConfig;
  readonly register: RegisterConfig;
  readonly confirm: PoolConfig;
  readonly login: PoolConfig;
  readonly refresh: PoolConfig;
  readonly logout: PoolConfig;
  readonly changePassword: ChangePasswordConfig;
  readonly forgotPassword: PoolConfig;
  readonly resetPassword: PoolConfig;
}

export type ActionKind = keyof ActionConfigs;
