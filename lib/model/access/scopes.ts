/** @module A spec's scopes as scopes that Cognito can issue. */
import type { Diagnostics } from '../../spec/diagnostics';
import type { Admission, ScopePlan, SecurityPlan } from './types';

const BUILT_IN = ['openid', 'email', 'phone', 'profile', 'aws.cognito.signin.user.admin'];
const SCOPES_PER_SERVER = 100;
const SERVERS_PER_POOL = 25;
/** Cognito allows 50. Three places are kept for `openid`, `email` and `profile`. */
const SCOPES_PER_CLIENT = 47;
/** `<resource server>/<name>`, in the characters that Cognito allows in each. Braces could be read as a reference. */
const QUALIFIED = /^(?!.*[{}])([!#-[\]-~]{1,250})\/([!#-.0-[\]-~]{1,256})$/;

/** The scopes of an admission as they appear in its authorizer's tokens. */
export function issuedScopes({ authorizer, scopes }: Admission, security: SecurityPlan): readonly string[] {
  if (authorizer.kind !== 'cognito') return scopes;
  return scopes.map((scope) => security.scopes.find(({ name }) => name === scope)?.issued ?? scope);
}

/** A scope that already has the form `<server>/<name>`, as a URL does, is issued unchanged. The rest go under `server`. */
export function planScopes(
  descriptions: ReadonlyMap<string, string>,
  server: string,
  diagnostics: Diagnostics,
): ScopePlan[] {
  const sizes = new Map<string, number>();
  const hasRoom = (identifier: string): boolean => (sizes.get(identifier) ?? 0) < SCOPES_PER_SERVER;
  const taken = new Set<string>();

  // Plain names go first, so that `read` is `api/read` even beside a scope that is called `api/read`.
  const names = [...descriptions.keys()].sort().sort((a, b) => Number(QUALIFIED.test(a)) - Number(QUALIFIED.test(b)));
  const scopes = names.map((name): ScopePlan => {
    if (BUILT_IN.includes(name)) return { name, issued: name };
    let [, identifier, local] = QUALIFIED.exec(name) ?? [];
    const crowded = identifier !== undefined && !sizes.has(identifier) && sizes.size >= SERVERS_PER_POOL - 5;
    if (identifier === undefined || local === undefined || crowded || !hasRoom(identifier) || taken.has(name)) {
      identifier = server;
      for (let next = 2; !hasRoom(identifier); next++) identifier = `${server}-${next}`;
      local = name.replace(/[^!#$&-.0-[\]-z|~]+/g, (run) => Buffer.from(run).toString('hex').replace(/../g, '%$&'));
    }
    const issued = `${identifier}/${local}`;
    if (local.length === 0 || local.length > 256 || taken.has(issued)) {
      diagnostics.error('scope', `Cognito cannot issue a scope named "${name}". Use 1 to 256 ASCII characters.`);
    }
    sizes.set(identifier, (sizes.get(identifier) ?? 0) + 1);
    taken.add(issued);
    return { name, issued, custom: { server: identifier, name: local, description: descriptions.get(name) || name } };
  });
  if (sizes.size > SERVERS_PER_POOL) {
    diagnostics.error(
      'scope',
      `These scopes need ${sizes.size} resource servers; a user pool has ${SERVERS_PER_POOL}.`,
    );
  }
  return scopes;
}

/** Splits scopes over app clients so that one token can always hold all that a requirement demands. */
export function packScopes(
  scopes: readonly ScopePlan[],
  requirements: readonly (readonly string[])[],
  diagnostics: Diagnostics,
): ScopePlan[][] {
  const clients: Set<string>[] = [];
  for (const names of [...[...requirements].sort(), ...scopes.map(({ name }) => [name])]) {
    if (names.length > SCOPES_PER_CLIENT) {
      const message = `One security requirement lists ${names.length} scopes; a token can have ${SCOPES_PER_CLIENT}.`;
      diagnostics.error('scope', message);
    }
    if (names.length === 0 || clients.some((client) => names.every((name) => client.has(name)))) continue;
    const roomy = clients.find((client) => new Set([...client, ...names]).size <= SCOPES_PER_CLIENT);
    if (roomy === undefined) clients.push(new Set(names));
    else for (const name of names) roomy.add(name);
  }
  return clients.map((client) => scopes.filter(({ name }) => client.has(name)));
}
