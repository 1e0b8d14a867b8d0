/** @module The flags of `dev`, checked. */
import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { dirname, resolve } from 'node:path';
import { isEndpoint } from '../../local/database/client';
import { checkHosts } from '../../local/network/hosts';
import { CommandError, type Invocation } from '../command';

export const DEFAULT_PORT = 3000;
export const DEFAULT_INSPECT_PORT = 9229;

export interface DevOptions {
  readonly port: number;
  /** Absent for 127.0.0.1. */
  readonly host?: string;
  readonly json: boolean;
  readonly reset: boolean;
  readonly dynamodbEndpoint?: string;
  readonly allowedHosts: readonly string[];
  /** Where `.env` and the seed script are looked for: beside a given spec, or else the working directory. */
  readonly home: string;
  /** The first that exists is read. */
  readonly envFiles: readonly string[];
  readonly seedFile?: string;
  /** Set if functions run under the inspector. */
  readonly inspectPort?: number;
}

export function readOptions(invocation: Invocation): DevOptions {
  const { option, has, positionals } = invocation;
  const [spec] = positionals;
  const home = spec === undefined ? resolve() : dirname(resolve(spec));
  const [reset, dynamodbEndpoint, host] = [has('reset'), option('dynamodb-endpoint'), option('host')];
  if (dynamodbEndpoint !== undefined && !isEndpoint(dynamodbEndpoint)) {
    refuse(`--dynamodb-endpoint needs a URL such as http://127.0.0.1:8000, not "${dynamodbEndpoint}".`);
  }
  if (reset && dynamodbEndpoint !== undefined) {
    refuse('--reset clears only the embedded database, so it cannot go with --dynamodb-endpoint.');
  }
  if (host !== undefined && host !== 'localhost' && isIP(host) === 0) {
    refuse(`--host needs an IP address of this computer, or 0.0.0.0 for all of them, not "${host}".`);
  }
  const envFile = readFile(invocation, 'env');
  const inspects = has('inspect') || has('inspect-port');
  return {
    port: readPort(invocation, 'port', DEFAULT_PORT),
    host: host === 'localhost' || host === '127.0.0.1' ? undefined : host,
    json: has('json'),
    reset,
    dynamodbEndpoint,
    allowedHosts: readHosts(invocation),
    home,
    envFiles: envFile === undefined ? [...new Set([resolve(home, '.env'), resolve('.env')])] : [envFile],
    seedFile: readFile(invocation, 'seed'),
    inspectPort: inspects ? readPort(invocation, 'inspect-port', DEFAULT_INSPECT_PORT) : undefined,
  };
}

function readPort({ option }: Invocation, flag: string, fallback: number): number {
  const text = option(flag) ?? String(fallback);
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  return refuse(`--${flag} needs a number from 0 to 65535, not "${text}".`);
}

function readFile({ option }: Invocation, flag: string): string | undefined {
  const file = option(flag);
  if (file !== undefined && !existsSync(file)) refuse(`--${flag} names ${file}, which does not exist.`);
  return file && resolve(file);
}

function readHosts({ option }: Invocation): string[] {
  const hosts = option('allow-hosts')?.match(/[^,\s]+/g) ?? [];
  try {
    checkHosts(hosts, '--allow-hosts');
  } catch (error) {
    refuse((error as Error).message);
  }
  return hosts;
}

function refuse(message: string): never {
  throw new CommandError(message, 2);
}
