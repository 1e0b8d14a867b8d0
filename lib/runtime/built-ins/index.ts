/**
 * @module Every built-in, by kind. The compiler requires one for each kind of action.
 *
 * Bundles do not import this file: an entry point imports the module of each kind that it uses.
 */
import type { BuiltIn } from '../stages';
import * as constant from './constant';
import * as count from './count';
import * as create from './create';
import * as remove from './delete';
import * as list from './list';
import * as patch from './patch';
import * as read from './read';
import * as replace from './replace';
import type { ActionConfigs, ActionKind } from './types';
import * as upsert from './upsert';
import * as link from './link';
import * as members from './members';
import * as unlink from './unlink';
import * as register from './register';
import * as confirm from './confirm';
import * as login from './login';
import * as refresh from './refresh';
import * as logout from './logout';
import * as changePassword from './change-password';
import * as forgotPassword from './forgot-password';
import * as resetPassword from './reset-password';

export const builtIns: { readonly [K in ActionKind]: { build(config: ActionConfigs[K]): BuiltIn } } = {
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
