/** @module The built-in that sets a new password, given the code that was mailed. */
import { ConfirmForgotPasswordCommand } from '@aws-sdk/client-cognito-identity-provider';
import { CODE_REFUSALS, getPool, ignoring, viaClient } from '../accounts/pool';
import { refusal, requireNewPassword, requireValue } from '../accounts/request';
import { answerSession } from '../accounts/session';
import { nameUser } from '../accounts/sign-in';
import type { PoolConfig } from '../accounts/types';
import type { BuiltIn } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const given = { Password: requireNewPassword(call, config), ConfirmationCode: requireValue(call, config, 'code') };
    const command = new ConfirmForgotPasswordCommand({
      ...viaClient(),
      ...given,
      Username: await nameUser(call, config),
    });
    // Cognito need not check the password of a user who does not exist, so a weak one gets no answer of its own.
    const isDone = await getPool()
      .send(command, { abortSignal: call.deadline?.signal })
      .catch(ignoring(...CODE_REFUSALS, 'InvalidPassword', 'PasswordHistoryPolicyViolation'));
    if (!isDone) throw refusal(config, 'code', 'is wrong or has expired, or the new password does not meet the policy');
    return answerSession(config.output);
  };
}
