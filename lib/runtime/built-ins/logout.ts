/** @module The built-in that revokes one refresh token or, given none, all of the caller's. */
import { AdminUserGlobalSignOutCommand, RevokeTokenCommand } from '@aws-sdk/client-cognito-identity-provider';
import { getPool, ignoring, inPool, viaClient } from '../accounts/pool';
import { readValue, refusal } from '../accounts/request';
import { answerSession } from '../accounts/session';
import type { PoolConfig } from '../accounts/types';
import type { BuiltIn } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const { user } = call;
    const abortSignal = call.deadline?.signal;
    const Token = readValue(call, config, 'refreshToken');
    if (Token !== undefined) {
      // A token that is no good has nothing to revoke. See RFC 7009, section 2.2.
      await getPool()
        .send(new RevokeTokenCommand({ ...viaClient(), Token }), { abortSignal })
        .catch(ignoring('UnsupportedTokenType', 'Unauthorized', 'NotAuthorized', 'InvalidParameter'));
    } else if (user) {
      await getPool()
        .send(new AdminUserGlobalSignOutCommand({ ...inPool(), Username: user.sub }), { abortSignal })
        .catch(ignoring('UserNotFound'));
    } else throw refusal(config, 'refreshToken', 'is required');
    return answerSession(config.output);
  };
}
