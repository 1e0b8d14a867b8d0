/** @module The built-in that mails a code for a new password. Its answer is the same whether or not there is such a user. */
import { ForgotPasswordCommand } from '@aws-sdk/client-cognito-identity-provider';
import { getPool, ignoreUnsent, viaClient } from '../accounts/pool';
import { answerSession } from '../accounts/session';
import { nameUser } from '../accounts/sign-in';
import type { PoolConfig } from '../accounts/types';
import type { BuiltIn } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const command = new ForgotPasswordCommand({ ...viaClient(), Username: await nameUser(call, config) });
    await getPool().send(command, { abortSignal: call.deadline?.signal }).catch(ignoreUnsent);
    return answerSession(config.output);
  };
}
