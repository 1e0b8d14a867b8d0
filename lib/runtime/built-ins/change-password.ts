/** @module The built-in that gives the caller a new password. */
import { invalidToken } from '../access/claims';
import { isRefusal, setPassword } from '../accounts/pool';
import { checkCurrentPassword, explainRefusal, requireNewPassword } from '../accounts/request';
import { answerSession } from '../accounts/session';
import type { ChangePasswordConfig } from '../accounts/types';
import { HttpError } from '../http-error';
import type { BuiltIn } from '../stages';
import { resolveId } from './locate';

export function build(config: ChangePasswordConfig): BuiltIn {
  return async (call) => {
    const { user } = call;
    const password = requireNewPassword(call, config);
    const isOwn = !config.item || (await resolveId(call, config.item, [])) === user?.accountId;
    if (user?.username === undefined || !isOwn) throw new HttpError(403, 'Only its holder can change this password.');
    await checkCurrentPassword(call, config, user.sub);
    await setPassword(user.sub, password, call.deadline?.signal).catch((error: unknown) => {
      if (isRefusal(error, 'UserNotFound')) throw invalidToken('This account no longer exists.');
      explainRefusal(config, 'password')(error);
    });
    return answerSession(config.output);
  };
}
