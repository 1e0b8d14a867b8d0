/** @module DynamoDB's wire format: its data, its errors, and a server that speaks it. */
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { listenOnAny, readBody, type LoopbackServer } from '../loopback';

export interface AttributeValue {
  readonly S?: string;
  readonly N?: string;
  readonly B?: string;
  readonly SS?: readonly string[];
  readonly NS?: readonly string[];
  readonly BS?: readonly string[];
  readonly M?: Item;
  readonly L?: readonly AttributeValue[];
}

export type Item = Readonly<Record<string, AttributeValue>>;

/** The JSON of a request or of a response. */
export type Message = Readonly<Record<string, unknown>>;

export type KeySchema = readonly { readonly AttributeName: string; readonly KeyType: string }[];

export interface IndexDefinition {
  readonly IndexName: string;
  readonly KeySchema: KeySchema;
  readonly Projection: { readonly ProjectionType: string; readonly NonKeyAttributes?: readonly string[] };
  readonly IndexStatus?: string;
}

export interface TableDefinition {
  readonly TableName: string;
  readonly KeySchema: KeySchema;
  readonly AttributeDefinitions: readonly { readonly AttributeName: string; readonly AttributeType: string }[];
  readonly GlobalSecondaryIndexes?: readonly IndexDefinition[];
  readonly LocalSecondaryIndexes?: readonly IndexDefinition[];
  readonly TableStatus?: string;
}

export type CommitListener = (changes: readonly { readonly before?: Item; readonly after?: Item }[]) => void;

/** The embedded database, or a connection to another engine. */
export interface Database {
  readonly endpoint: string;
  /** Rejects with a `DynamoError` if the database answered, and with another error if it did not. */
  call(operation: string, input: Message): Promise<Message>;
  /**
   * Calls `listener` after each commit to a table, before the write is answered. Absent for another engine.
   * @returns What ends the watch.
   */
  watch?(tableName: string, listener: CommitListener): () => void;
  stop(): Promise<void>;
}

/** An error that the service answers with. */
export class DynamoError extends Error {
  constructor(
    /** Such as `ValidationException`. */
    readonly type: string,
    message: string,
    /** Further members of the error's body. */
    readonly details: Message = {},
    readonly status = 400,
  ) {
    super(message);
  }

  static fromBody(body: Message, status: number): DynamoError {
    const { __type, message, Message, ...details } = body;
    return new DynamoError(String(__type).replace(/.*#/, ''), String(message ?? Message ?? ''), details, status);
  }
}

export function invalid(message: string): DynamoError {
  return new DynamoError('ValidationException', message);
}

export function isMessage(value: unknown): value is Message {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Gives nothing unless the text is a JSON object. The parser's own error would quote it, and so perhaps a password. */
export function parseMessage(text: string): Message | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isMessage(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export const TARGET_PREFIX = 'DynamoDB_20120810.';
export const CONTENT_TYPE = 'application/x-amz-json-1.0';
const MAX_REQUEST_BYTES = 16 * 1024 * 1024;

type Answer = (operation: string, input: Message, request: IncomingMessage) => Promise<Message>;

/** Serves `answer` on loopback. */
export function serveDynamo(answer: Answer, ports: readonly number[] = []): Promise<LoopbackServer> {
  return listenOnAny(ports, async (request, response) => {
    const { status, body } = await toReply(async () => {
      const sent = await readBody(request, MAX_REQUEST_BYTES);
      // Signatures are not checked, so this is all that keeps a web page away from the data.
      if (request.headers.origin) throw new DynamoError('AccessDeniedException', 'Browsers may not call this database');
      const { operation, input } = readCall(String(request.headers['x-amz-target']), sent?.toString());
      return answer(operation, input, request);
    });
    response.statusCode = status;
    response.setHeader('content-type', CONTENT_TYPE).setHeader('x-amzn-requestid', randomUUID()).end(body);
  });
}

export interface Reply {
  readonly status: number;
  readonly body: string;
}

/** Never rejects. */
export async function toReply(answer: () => Promise<Message>): Promise<Reply> {
  try {
    return { status: 200, body: JSON.stringify(await answer()) };
  } catch (cause) {
    const error = cause instanceof DynamoError ? cause : new DynamoError('InternalServerError', `${cause}`, {}, 500);
    const __type = `com.amazonaws.dynamodb.v20120810#${error.type}`;
    return { status: error.status, body: JSON.stringify({ __type, message: error.message, ...error.details }) };
  }
}

/** @param body Absent if it was too large to keep. */
export function readCall(target: string, body: string | undefined): { operation: string; input: Message } {
  if (!target.startsWith(TARGET_PREFIX)) {
    throw new DynamoError('UnknownOperationException', 'DynamoDB is the only AWS service that runs locally');
  }
  if (body === undefined || body.length > MAX_REQUEST_BYTES) {
    throw new DynamoError('RequestEntityTooLarge', 'The request is larger than 16 MB', {}, 413);
  }
  const input = parseMessage(body);
  if (!input) throw new DynamoError('SerializationException', 'The request is not a JSON object');
  return { operation: target.slice(TARGET_PREFIX.length), input };
}
