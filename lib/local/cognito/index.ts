/** @module The local Cognito. It outlives deployments: each one gives it the template's pools, and the users stay. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Role } from '../database/front';
import type { Functions } from '../lambda/functions';
import { listen } from '../loopback';
import type { SigningKey } from '../tokens';
import type { Deployed } from './api';
import { poolName, type PoolDefinition } from './definition';
import { listGroupsOf } from './groups';
import { addMintedUser } from './minted';
import type { Authorization, Challenge, Pool, SentMessage, UserStatus } from './pool';
import { answer, send } from './server';
import { openStorage } from './storage';
import { listIgnoredTriggers } from './triggers';

export type { SentMessage };

export interface CognitoOptions {
  readonly key: SigningKey;
  /** A file to keep the users in. Without one they are held in memory. */
  readonly file?: string;
  readonly onMessage?: (message: SentMessage) => void;
}

export interface CognitoDeployment {
  readonly pools: readonly PoolDefinition[];
  readonly roles: ReadonlyMap<string, Role>;
  readonly functions: Pick<Functions, 'invoke'>;
  readonly log: (line: string) => void;
}

export interface UserSummary {
  readonly sub: string;
  readonly username: string;
  readonly status: UserStatus;
  readonly enabled: boolean;
  readonly attributes: Readonly<Record<string, string>>;
  readonly groups: readonly string[];
}

export interface Cognito {
  /** On loopback, without a trailing slash. */
  readonly endpoint: string;
  /** Those of this run, oldest first. */
  readonly messages: readonly SentMessage[];
  /**
   * Answers as the endpoint does, for serving the pool at a second address.
   * @param isFromHere False for a request from another computer, which may do only what a web page may.
   */
  respond(request: IncomingMessage, response: ServerResponse, isFromHere?: boolean): Promise<void>;
  /** Replaces the pools of the last deployment. */
  deploy(deployment: CognitoDeployment): void;
  /** Adds the user of a token that was signed without a sign-in, unless the pool has them. Gives the token back. */
  adopt(token: string): string;
  listUsers(poolId: string): UserSummary[];
  stop(): Promise<void>;
}

export async function startCognito({ key, file, onMessage }: CognitoOptions): Promise<Cognito> {
  const storage = openStorage(file);
  const messages: SentMessage[] = [];
  const challenges = new Map<string, Challenge>();
  const authorizations = new Map<string, Authorization>();
  let ignored: string[] = [];
  let deployed: Deployed = { pools: [], roles: new Map(), log: () => {} };

  const respond: Cognito['respond'] = async (request, response, isFromHere = true) => {
    const reply = await answer(deployed, request, isFromHere);
    // Also after an error: a user whose trigger failed stays confirmed.
    storage.save();
    send(response, reply);
  };
  const server = await listen(0, respond);

  return {
    endpoint: server.url,
    respond,
    messages,
    deploy({ pools, roles, functions, log }) {
      const open = (definition: PoolDefinition): Pool => ({
        ...definition,
        data: storage.open(poolName(definition)),
        key,
        challenges,
        authorizations,
        log,
        send(message) {
          messages.push(message);
          onMessage?.(message);
        },
        invoke: (arn, event) => functions.invoke(arn, definition.arn, event, 'cognito-idp'),
      });
      deployed = { pools: pools.map(open), roles, log };
      const reported = ignored;
      ignored = [...new Set(pools.flatMap(listIgnoredTriggers))];
      for (const name of ignored.filter((each) => !reported.includes(each))) {
        log(`The user pool's ${name} trigger is not supported locally, and will not run.`);
      }
    },
    adopt(token) {
      for (const pool of deployed.pools) addMintedUser(pool, token);
      storage.save();
      return token;
    },
    listUsers(poolId) {
      const pool = deployed.pools.find(({ id }) => id === poolId);
      if (!pool) return [];
      return pool.data.users.map((user) => {
        const { sub, username, status, enabled, attributes } = user;
        const groups = listGroupsOf(pool, user).map(({ GroupName }) => GroupName);
        return { sub, username, status, enabled, attributes, groups };
      });
    },
    stop: server.close,
  };
}
