/** @module What an operation works on: a pool's definition, its data, and the call that was made. */
import type { Invocation } from '../lambda/functions';
import type { SigningKey } from '../tokens';
import type { Client, Group, PoolDefinition } from './definition';
import type { Message } from './input';

export type UserStatus = 'UNCONFIRMED' | 'CONFIRMED' | 'FORCE_CHANGE_PASSWORD' | 'RESET_REQUIRED';

/** An attribute that a code can be sent to. */
export type Contact = 'email' | 'phone_number';

/** All that is kept of a password. Both are hexadecimal. */
export interface PasswordVerifier {
  readonly salt: string;
  readonly verifier: string;
}

/** What a code is for. One for a contact verifies that attribute. */
export type CodePurpose = 'signUp' | 'password' | Contact;

export interface SentCode {
  readonly code: string;
  readonly contact: Contact;
  readonly to: string;
  readonly expires: number;
}

/** One sign-in, and the tokens that descend from it. */
export interface Session {
  /** The `origin_jti` of its tokens. */
  readonly id: string;
  readonly clientId: string;
  readonly scopes: readonly string[];
  /** Goes into the first ID token. */
  readonly nonce?: string;
  readonly started: number;
  readonly expires: number;
  /** From the digest of each refresh token to the time when it stops working. */
  refreshTokens: Record<string, number>;
  revoked?: boolean;
}

/** Times are in seconds since 1970. */
export interface User {
  readonly sub: string;
  readonly username: string;
  readonly created: number;
  modified: number;
  status: UserStatus;
  enabled: boolean;
  /** Without `sub`. */
  attributes: Record<string, string>;
  groups: string[];
  /** The current password, then the earlier ones that may not be used again. */
  passwords: PasswordVerifier[];
  passwordSet: number;
  codes: Partial<Record<CodePurpose, SentCode>>;
  sessions: Session[];
}

/** What outlives a deployment. It is plain JSON. */
export interface PoolData {
  users: User[];
  /** Those made by `CreateGroup`. */
  groups: Group[];
}

/** A mail or text message that the pool would have sent. */
export interface SentMessage {
  readonly to: string;
  /** In an invitation, the temporary password. */
  readonly code: string;
  readonly reason: 'sign-up' | 'password reset' | 'verification' | 'invitation';
}

/** A sign-in that waits for the client's next call. */
export interface Challenge {
  readonly name: string;
  readonly clientId: string;
  readonly expires: number;
  /** What the user may be called in a secret hash. */
  readonly usernames: readonly string[];
  answer(responses: Readonly<Record<string, string>>, call: ClientCall): Promise<Message> | Message;
}

/** What an authorization code stands for. */
export interface Authorization {
  readonly sub: string;
  readonly clientId: string;
  readonly redirectUri: string;
  readonly scopes: readonly string[];
  readonly nonce?: string;
  readonly codeChallenge?: string;
  readonly expires: number;
}

export interface Pool extends PoolDefinition {
  readonly data: PoolData;
  readonly key: SigningKey;
  /** By session, or by secret block. */
  readonly challenges: Map<string, Challenge>;
  /** By code. */
  readonly authorizations: Map<string, Authorization>;
  /** Tells the developer what Cognito's answer leaves out. */
  log(line: string): void;
  send(message: SentMessage): void;
  invoke(functionArn: string, event: string): Promise<Invocation>;
}

export interface Call {
  readonly pool: Pool;
  readonly input: Message;
  /** Absent in most calls by an administrator. */
  readonly client?: Client;
}

export interface ClientCall extends Call {
  readonly client: Client;
}

/** A call with an access token. */
export interface UserCall extends ClientCall {
  readonly user: User;
}

export type Operation<Kind extends Call = Call> = (call: Kind) => Promise<Message | void> | Message | void;

export function now(): number {
  return Date.now() / 1000;
}
