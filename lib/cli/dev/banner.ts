/** @module What `dev` prints once it is ready: where things are, a token, and a command to try. */
import { networkInterfaces } from 'node:os';
import { ANY_ADDRESS } from '../../local/loopback';
import type { OperationPlan, Plan } from '../../model/plan';
import { paint } from '../terminal';
import { printable } from './output';
import type { ServedBuild } from './served-build';
import type { DevState } from './state';

const TOKEN_HOURS = 24;

/** Also the output of `dev --json`. */
export interface Ready {
  readonly url: string;
  readonly homeUrl: string;
  readonly docsUrl: string;
  /** With every group and scope. */
  readonly token: string;
  readonly dynamodbEndpoint: string;
  readonly tableName?: string;
  readonly cognitoEndpoint?: string;
  readonly userPoolId?: string;
  readonly userPoolClientId?: string;
  readonly inspectorUrl?: string;
  /** With `--host`: the API's addresses for other computers, and the key that opens the pages there. */
  readonly network?: { readonly urls: readonly string[]; readonly key: string };
}

export function describeReady(
  url: string,
  served: ServedBuild,
  { database, options, accessKey: key }: DevState,
): Ready {
  const { build, deployment, pages, inspectorUrl } = served;
  const { tableName, userPoolId, userPoolClientId } = deployment;
  const query = key === undefined ? '' : `?key=${key}`;
  return {
    url,
    homeUrl: url + pages.homePath + query,
    docsUrl: url + pages.docsPath + query,
    token: deployment.token({ groups: build.plan.security.groups, expiresIn: TOKEN_HOURS * 3600 }),
    dynamodbEndpoint: database.endpoint,
    tableName,
    cognitoEndpoint: pages.poolPath && url + pages.poolPath,
    userPoolId,
    userPoolClientId,
    inspectorUrl,
    network: key === undefined ? undefined : { urls: listUrls(url, options.host), key },
  };
}

function listUrls(url: string, host = ''): string[] {
  if (!ANY_ADDRESS.includes(host)) return [url];
  return Object.values(networkInterfaces())
    .flatMap((addresses = []) => addresses)
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => `http://${address}:${new URL(url).port}`);
}

export function banner(plan: Plan, ready: Ready): string {
  const { url, homeUrl, docsUrl, token, dynamodbEndpoint, tableName, cognitoEndpoint, inspectorUrl, network } = ready;
  const row = (label: string, text: string | undefined): string[] => (text ? [`  ${label.padEnd(9)}${text}`] : []);
  const count = (servedBy: OperationPlan['servedBy'], label: string): string[] => {
    const { length } = plan.operations.filter((operation) => operation.servedBy === servedBy);
    return length > 0 ? [`${length} ${label}`] : [];
  };
  const served = [...count('built-in', 'built in'), ...count('handler', 'by handlers'), ...count('nothing', 'to do')];
  return [
    '',
    `${paint('bold', printable(plan.api.title))} is ready (operations: ${served.join(', ') || 'none'})`,
    '',
    ...row('API', paint('cyan', url)),
    ...row('Network', network?.urls.map((each) => paint('cyan', each)).join(', ')),
    ...row('Home', paint('cyan', homeUrl)),
    ...row('Docs', paint('cyan', docsUrl)),
    ...row('Table', tableName && `${tableName} at ${dynamodbEndpoint}`),
    ...row('Users', cognitoEndpoint && `${ready.userPoolId} at ${cognitoEndpoint}, client ${ready.userPoolClientId}`),
    ...row('Debug', inspectorUrl),
    '',
    paint('dim', `# A test user with every scope and group, for ${TOKEN_HOURS} hours:`),
    `TOKEN=${token}`,
    curlLine(plan, url),
    '',
  ].join('\n');
}

/** For the operation most likely to succeed as it stands, and of those a secure one. */
function curlLine({ operations, basePath }: Plan, url: string): string {
  const drawbacks = ({ operation, servedBy, access }: OperationPlan): string =>
    [
      operation.method !== 'GET',
      servedBy === 'nothing',
      operation.parameters.some(({ required, in: place }) => required && place !== 'path'),
      operation.path.includes('{'),
      // A handler may change data even on a GET.
      servedBy === 'handler',
      access.auth === 'none',
    ]
      .map(Number)
      .join('');
  const [best] = operations.toSorted((one, other) => drawbacks(one).localeCompare(drawbacks(other)));
  const method = best === undefined || best.operation.method === 'GET' ? '' : ` -X ${best.operation.method}`;
  const target = encodeURI(url + basePath + (best?.path ?? '/').replace(/\{[^}]*\}/g, '1'));
  const quoted = /^[\w:/.%-]+$/.test(target) ? target : `'${target.replaceAll("'", '%27')}'`;
  return `curl -i${method} -H "authorization: Bearer $TOKEN" ${quoted}`;
}
