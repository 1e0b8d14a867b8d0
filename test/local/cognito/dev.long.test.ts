import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Amplify } from 'aws-amplify';
import * as auth from 'aws-amplify/auth';
import { startCognito } from '../../../lib/local/cognito';
import { generateSigningKey } from '../../../lib/local/tokens';
import { folderWith } from '../../support/serve';
import { SCHEMES, specWith } from '../../support/specs';
import { connect, failure, NEW_PASSWORD, pairs, PASSWORD } from './support';

const specText = (more = {}) =>
  JSON.stringify(specWith({ 'GET /me': { operationId: 'me', security: [{ bearer: [] }], ...more } }, SCHEMES));
const root = folderWith({ 'openapi.json': specText(), 'handlers/default.ts': 'export const me = () => {};' });
const CLI = ['--import', pathToFileURL(require.resolve('tsx')).href, join(__dirname, '../../../lib/cli/main.ts')];

let child: ChildProcess | undefined;
let output = '';

/** Waits for output that matches, and consumes it. */
async function next(pattern: RegExp): Promise<string> {
  for (const deadline = Date.now() + 50_000; Date.now() < deadline; await sleep(10)) {
    const match = pattern.exec(output);
    if (match) return ((output = output.slice(match.index + match[0].length)), match[1] ?? '');
  }
  throw new Error(`No ${pattern} in:\n${output}`);
}

async function start(port: string): Promise<any> {
  child = spawn(process.execPath, [...CLI, 'dev', 'openapi.json', '--json', '--port', port], { cwd: root });
  for (const stream of [child.stdout, child.stderr]) stream!.on('data', (chunk) => (output += chunk));
  return JSON.parse(await next(/^(\{.*\})$/m));
}

async function stop(signal: NodeJS.Signals): Promise<void> {
  if (child?.kill(signal)) await once(child, 'close');
}
afterEach(() => stop('SIGKILL'));

test('Amplify signs in to dev, and the user and their session outlast a reload and a restart', async () => {
  const ready = await start('0');
  const { url, cognitoEndpoint: userPoolEndpoint, userPoolId, userPoolClientId } = ready;
  const { sdk, UserPoolId } = connect(ready);
  // Amplify warns of any endpoint that is not AWS's.
  jest.spyOn(console, 'warn').mockImplementationOnce(() => {});
  Amplify.configure({ Auth: { Cognito: { userPoolId, userPoolClientId, userPoolEndpoint } } });
  const me = async () => {
    const { tokens } = await auth.fetchAuthSession({ forceRefresh: true });
    return (await fetch(`${url}/me`, { headers: { authorization: `Bearer ${tokens?.accessToken}` } })).status;
  };

  const username = 'ann@example.com';
  await sdk.adminCreateUser({ UserPoolId, Username: username, UserAttributes: pairs({ email_verified: 'true' }) });
  const temporary = await next(/ann@example.com \(invitation\): (\S+)\n/);
  const { nextStep } = await auth.signIn({ username, password: temporary });
  expect(nextStep.signInStep).toBe('CONFIRM_SIGN_IN_WITH_NEW_PASSWORD_REQUIRED');
  await auth.confirmSignIn({ challengeResponse: PASSWORD });
  await auth.updateUserAttributes({ userAttributes: { name: 'Ann' } });
  expect(await me()).toBe(200);

  writeFileSync(join(root, 'openapi.json'), specText({ 'x-groups': ['staff'] }));
  await next(/reloaded/i);
  expect(await me()).toBe(403);
  await sdk.adminAddUserToGroup({ UserPoolId, Username: username, GroupName: 'staff' });
  await auth.resetPassword({ username });
  const confirmationCode = await next(/ann@example.com \(password reset\): (\d{6})/);

  await stop('SIGINT');
  const file = readdirSync(root, { recursive: true, encoding: 'utf8' }).find((name) => name.endsWith('users.json'));
  const kept = readFileSync(join(root, file!), 'utf8');
  expect([username, temporary, PASSWORD].map((text) => kept.includes(text))).toEqual([true, false, false]);

  expect(await start(new URL(url).port)).toMatchObject({
    cognitoEndpoint: userPoolEndpoint,
    userPoolId,
    userPoolClientId,
  });
  expect(await me()).toBe(200);
  expect(await auth.fetchUserAttributes()).toMatchObject({ email: username, name: 'Ann' });
  await auth.signOut({ global: true });
  await auth.confirmResetPassword({ username, confirmationCode, newPassword: NEW_PASSWORD });
  expect((await auth.signIn({ username, password: NEW_PASSWORD })).isSignedIn).toBe(true);
}, 180_000);

test('a damaged file of users is refused, and left as it is', async () => {
  const key = await generateSigningKey();
  const noUser = { format: 1, pools: { a: { groups: [], users: [{ sub: 'a' }] } } };
  for (const text of ['', '{"format":1,', 'null', '{"format":2,"pools":{}}', JSON.stringify(noUser)]) {
    const file = join(folderWith({ 'users.json': text }), 'users.json');
    expect(await failure(startCognito({ key, file }).then(({ stop }) => stop()))).toMatch(/JSON|not a file of users/);
    expect(readFileSync(file, 'utf8')).toBe(text);
  }
});
