/** @module The planner of each kind of action. The compiler requires one for each kind. */
import type { ActionKind } from '../../../../runtime/built-ins/types';
import type { Planner } from '../planner';
import { create } from './create';
import { remove } from './delete';
import { list } from './list';
import { patch } from './patch';
import { read } from './read';
import { replace } from './replace';
import { upsert } from './upsert';
import { constant } from './constant';
import { count } from './count';
import { link, unlink } from './link';
import { members } from './members';
import { changePassword, confirm, forgotPassword, resetPassword } from './passwords';
import { register } from './register';
import { login, logout, refresh } from './sessions';

export const planners: { readonly [K in ActionKind]: Planner<K> } = {
  create,
  read,
  replace,
  upsert,
  patch,
  delete: remove,
  list,
  count,
  link,
  unlink,
  members,
  constant,
  register,
  confirm,
  login,
  refresh,
  logout,
  changePassword,
  forgotPassword,
  resetPassword,
};
