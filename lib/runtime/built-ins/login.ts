/** @module The built-in that gives tokens for a password. */
import { provePassword, type Proof } from '../accounts/pool';
import { requireValue } from '../accounts/request';
import { answerSignIn, listUsers } from '../accounts/sign-in';
import type { PoolConfig } from '../accounts/types';
import { HttpError } from '../http-error';
import type { BuiltIn } from '../stages';

export function build(config: PoolConfig): BuiltIn {
  return async (call) => {
    const password = requireValue(call, config, 'password');
    let proof: Proof | undefined;
    for (const name of await listUsers(call, config))
      proof ??= await provePassword(name, password, call.deadline?.signal);
    if (!proof) throw new HttpError(config.statuses.badLogin, 'The name or the password is wrong.');
    if (proof.AuthenticationResult) return answerSignIn(call, config, proof.AuthenticationResult);
    // Only the right password gets this far.
    const step = proof.ChallengeName;
    throw new HttpError(
      403,
      step ? `Sign in through the user pool, which asks for ${step}.` : 'Confirm the email first.',
    );
  };
}
