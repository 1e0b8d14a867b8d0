/** @module The built-in that gives new tokens for a refresh token. */
import { AdminInitiateAuthCommand } from '@aws-sdk/client-cognito-identity-provider';
import { getPool, ignoring, inPool, viaClient } from '../accounts/pool';
import { requireValue } from '../accounts/request';
import { answerSignIn } from '../accounts/sign-in';
import type { PoolConfig } from '../accounts/types';
import { HttpError } from '../http-error';
import type { BuiltIn } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const token = requireValue(call, config, 'refreshToken');
    const command = new AdminInitiateAuthCommand({
      ...inPool(),
      ...viaClient(),
      AuthFlow: 'REFRESH_TOKEN_AUTH',
      AuthParameters: { REFRESH_TOKEN: token },
    });
    const result = await getPool()
      .send(command, { abortSignal: call.deadline?.signal })
      .catch(ignoring('NotAuthorized', 'UserNotFound'));
    if (!result?.AuthenticationResult) throw new HttpError(config.statuses.badLogin, 'The refresh token is not valid.');
    return answerSignIn(call, config, { RefreshToken: token, ...result.AuthenticationResult });
  };
}
