/** @module The response that shows tokens, the account, or both. */
import { render } from '../built-ins/output';
import type { Item } from '../built-ins/values';
import { reply, type Reply, type ReplyHeaders } from '../reply';
import type { BuiltIn } from '../stages';
import { readClaims, readToken } from './token';
import type { SessionFact, SessionOutput } from './types';

export interface Session {
  readonly AccessToken?: string;
  readonly IdToken?: string;
  readonly RefreshToken?: string;
  readonly sub?: string;
  readonly email?: string;
}

/** `item` is the account, cut to the output's view. */
export function answerSession(
  output: SessionOutput,
  session: Session = {},
  item: Item = {},
  kept?: ReplyHeaders,
): Reply {
  const facts = listFacts(session);
  const content = { ...item, ...Object.fromEntries(Object.entries(facts).map(([fact, value]) => [`$${fact}`, value])) };
  const declared = Object.fromEntries((output.headers ?? []).map(([name, fact]) => [name, facts[fact]]));
  const headers = { ...kept, ...declared, 'cache-control': 'no-store' };
  return reply(output.status, output.body && render(output.body, content), headers);
}

function listFacts({
  AccessToken,
  IdToken,
  RefreshToken,
  sub,
  email,
}: Session): Partial<Record<SessionFact, string | number>> {
  if (AccessToken === undefined) return { sub, email };
  const expiry = Number(readClaims(AccessToken).exp);
  return {
    sub,
    email,
    accessToken: AccessToken,
    authorization: `Bearer ${AccessToken}`,
    idToken: IdToken,
    refreshToken: RefreshToken,
    expiresIn: Math.max(0, expiry - Math.floor(Date.now() / 1000)),
    expiresAt: new Date(expiry * 1000).toISOString(),
    expiresAtSeconds: expiry,
  };
}

/** Shows the caller's own token beside the item that `builtIn` gives. */
export function echoToken(output: SessionOutput, builtIn: BuiltIn): BuiltIn {
  return async (call) => {
    const { body, headers } = await builtIn(call);
    return answerSession(output, { AccessToken: readToken(call.event), sub: call.user?.sub }, body as Item, headers);
  };
}
