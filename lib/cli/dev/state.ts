/** @module What `dev` keeps between runs: the data, the users and the signing key. */
import { createHash, createPrivateKey, randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCognito, type Cognito, type CognitoOptions } from '../../local/cognito';
import { startDatabase, type Database } from '../../local/database';
import { connect } from '../../local/database/client';
import { createInspector, type Inspector } from '../../local/inspector';
import { generateSigningKey, signingKey, type SigningKey } from '../../local/tokens';
import { shortPath } from '../../spec/diagnostics';
import { CommandError } from '../command';
import type { BuildFolders } from './folders';
import type { DevOptions } from './options';
import type { DevOutput } from './output';

/** Below the ports that systems hand out to connections, so that one is seldom taken in between runs. */
const DATABASE_PORTS = { first: 20_000, count: 10_000, tried: 10 };

export interface DevState {
  readonly options: DevOptions;
  readonly key: SigningKey;
  readonly database: Database;
  readonly cognito: Cognito;
  readonly inspector?: Inspector;
  /** Lets another computer see the pages of `dev`. Only with `--host`, and new in each run. */
  readonly accessKey?: string;
  /** Aborts when the run is to end. */
  readonly signal: AbortSignal;
  /** Ends the code that a reload may be waiting for: a seed script, or a function that is paused. */
  interrupt(): void;
  /** An empty folder that lasts until the run ends. */
  newBuildFolder(): string;
  close(): Promise<void>;
}

export async function openState(
  folder: string,
  builds: BuildFolders,
  options: DevOptions,
  output: DevOutput,
): Promise<DevState> {
  const { reset, dynamodbEndpoint, host, inspectPort } = options;
  const key = await loadKey(join(folder, 'signing-key.pem'));
  const database =
    dynamodbEndpoint === undefined ? await openDatabase(join(folder, 'data'), reset) : connect(dynamodbEndpoint);
  const onMessage: CognitoOptions['onMessage'] = ({ to, code, reason }) =>
    output.event('magenta', `Code for ${to} (${reason}): ${code}`);
  // After the database, whose lock keeps a second run away from this file too.
  const cognito = await openUsers({ key, onMessage, file: join(folder, 'users.json') }, reset).catch(async (error) => {
    await database.stop();
    throw error;
  });
  const inspector =
    inspectPort === undefined ? undefined : createInspector(inspectPort, (line) => output.functionLine(line, '.'));

  const controller = new AbortController();
  return {
    options,
    key,
    database,
    cognito,
    inspector,
    accessKey: host === undefined ? undefined : randomBytes(12).toString('base64url'),
    signal: controller.signal,
    interrupt() {
      controller.abort();
      void inspector?.stop();
    },
    newBuildFolder: builds.create,
    async close() {
      await inspector?.stop();
      await cognito.stop();
      await database.stop();
    },
  };
}

async function loadKey(file: string): Promise<SigningKey> {
  try {
    return signingKey(createPrivateKey(readFileSync(file)));
  } catch {
    // Missing or damaged. A new key costs nothing but the tokens that are about.
    const key = await generateSigningKey();
    writeFileSync(file, key.privateKey.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
    return key;
  }
}

async function openDatabase(path: string, reset: boolean): Promise<Database> {
  // Opened even for a reset, since its lock is what keeps us from deleting the data of a running server.
  const database = await startDatabase({ path, ports: listPorts(path) }).catch(({ cause, message }: Error) => {
    const { code, message: reason = message } = (cause ?? {}) as Partial<NodeJS.ErrnoException>;
    if (code === 'LEVEL_LOCKED')
      throw new CommandError(`Another "dev" is using ${shortPath(path)}. Stop that one first.`);
    if (!reset) throw new CommandError(`${shortPath(path)} cannot be opened: ${reason}. Clear it with --reset.`);
  });
  if (database && !reset) return database;
  await database?.stop();
  rmSync(path, { recursive: true, force: true });
  return openDatabase(path, false);
}

/** The same for a folder in every run, so that a database tool stays connected. */
function listPorts(path: string): number[] {
  const { first, count, tried } = DATABASE_PORTS;
  const start = createHash('sha256').update(path).digest().readUInt32BE();
  return Array.from({ length: tried }, (_, step) => first + ((start + step) % count));
}

async function openUsers(options: CognitoOptions & { file: string }, reset: boolean): Promise<Cognito> {
  if (reset) rmSync(options.file, { force: true });
  return startCognito(options).catch(({ message }: Error) => {
    throw new CommandError(`${shortPath(options.file)} cannot be opened: ${message}. Clear it with --reset.`);
  });
}
