/** @module The built-in that takes the code which proves an email or, where the operation has none, mails a new one. */
import {
  ConfirmSignUpCommand,
  GetUserAttributeVerificationCodeCommand,
  GetUserCommand,
  ResendConfirmationCodeCommand,
  VerifyUserAttributeCommand,
} from '@aws-sdk/client-cognito-identity-provider';
import { syncAccount } from '../accounts/items';
import { CODE_REFUSALS, failed, getPool, ignoreUnsent, ignoring, toUser, viaClient } from '../accounts/pool';
import { readValue, refusal, requireValue } from '../accounts/request';
import { answerSession } from '../accounts/session';
import { nameUser } from '../accounts/sign-in';
import { readToken } from '../accounts/token';
import type { PoolConfig } from '../accounts/types';
import type { BuiltIn, BuiltInCall } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const namesUser = (readValue(call, config, 'email') ?? readValue(call, config, 'login')) !== undefined;
    const isSignUp = namesUser || !call.user;
    if (!config.values.code) {
      if (readToken(call.event) !== undefined) await sendEmailCode(call);
      if (isSignUp) await resendSignUpCode(call, config);
    } else {
      const code = requireValue(call, config, 'code');
      const isDone = (await verifyEmail(call, config, code)) || (isSignUp && (await confirmSignUp(call, config, code)));
      if (!isDone) throw refusal(config, 'code', 'is wrong or has expired');
    }
    return answerSession(config.output);
  };
}

async function confirmSignUp(call: BuiltInCall, config: PoolConfig, ConfirmationCode: string): Promise<boolean> {
  const command = new ConfirmSignUpCommand({
    ...viaClient(),
    Username: await nameUser(call, config),
    ConfirmationCode,
  });
  return Boolean(
    await getPool()
      .send(command, { abortSignal: call.deadline?.signal })
      .catch(ignoring(...CODE_REFUSALS)),
  );
}

/** For a user who is signed in, such as after a change of email. Cognito checks the token. */
async function verifyEmail(call: BuiltInCall, { account }: PoolConfig, Code: string): Promise<boolean> {
  const AccessToken = readToken(call.event);
  if (AccessToken === undefined) return false;
  const options = { abortSignal: call.deadline?.signal };
  const command = new VerifyUserAttributeCommand({ AccessToken, AttributeName: 'email', Code });
  if (
    !(await getPool()
      .send(command, options)
      .catch(ignoring(...CODE_REFUSALS)))
  )
    return false;
  if (account) {
    const { UserAttributes } = await getPool().send(new GetUserCommand({ AccessToken }), options).catch(failed);
    await syncAccount(call.store, account, toUser(UserAttributes));
  }
  return true;
}

async function resendSignUpCode(call: BuiltInCall, config: PoolConfig): Promise<void> {
  const command = new ResendConfirmationCodeCommand({ ...viaClient(), Username: await nameUser(call, config) });
  await getPool().send(command, { abortSignal: call.deadline?.signal }).catch(ignoreUnsent);
}

async function sendEmailCode({ event, deadline }: BuiltInCall): Promise<void> {
  const command = new GetUserAttributeVerificationCodeCommand({
    AccessToken: readToken(event),
    AttributeName: 'email',
  });
  await getPool().send(command, { abortSignal: deadline?.signal }).catch(ignoreUnsent);
}
