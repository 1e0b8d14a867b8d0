/** @module TransactWriteItems and TransactGetItems. The caller keeps other requests out while one runs. */
import { createHash } from 'node:crypto';
import { consumedCapacity, transactionalReadCharge, writeCharges } from './capacity';
import type { Committer } from './commit';
import { draft, shownOnFailure, type Draft } from './draft';
import { validate, type Storage } from './dynalite';
import { checkExpressions, itemBytes } from './limits';
import { DynamoError, invalid, isMessage, type Item, type Message } from './protocol';

const MAX_ACTIONS = 100;
const MAX_BYTES = 4 * 1024 * 1024;
const MAX_TOKEN_LENGTH = 36;
const TOKEN_LIFETIME_MS = 10 * 60 * 1000;

interface ActionKind {
  /** The single-item call that does the same. */
  readonly operation: string;
  readonly requires?: string;
}

const READS: Readonly<Record<string, ActionKind>> = { Get: { operation: 'GetItem' } };
const WRITES: Readonly<Record<string, ActionKind>> = {
  // A conditional delete that is never applied.
  ConditionCheck: { operation: 'DeleteItem', requires: 'ConditionExpression' },
  Put: { operation: 'PutItem' },
  Update: { operation: 'UpdateItem', requires: 'UpdateExpression' },
  Delete: { operation: 'DeleteItem' },
};

interface Action {
  readonly kind: string;
  readonly input: Message;
  readonly operation: string;
  readonly checked: Message;
}

/** The transactions applied lately, by `ClientRequestToken`, oldest first. */
export type Receipts = Map<string, { readonly digest: string; readonly expires: number }>;

export async function transactGet(storage: Storage, input: Message): Promise<Message> {
  const drafts = await draftAll(storage, readActions(storage, input, READS));
  cancelIfRefused(drafts);
  const changes = drafts.flatMap((action) => action.changes);
  checkTotalSize(changes.map(({ before }) => before));
  return {
    Responses: drafts.map(({ outcome }) => ({ Item: (outcome as Message).Item })),
    ConsumedCapacity: consumedCapacity(input, () => changes.map(transactionalReadCharge)),
  };
}

export async function transactWrite(
  storage: Storage,
  input: Message,
  receipts: Receipts,
  commit: Committer['commit'],
): Promise<Message> {
  const digest = createHash('sha256')
    .update(JSON.stringify([input.TransactItems]))
    .digest('base64');
  const actions = readActions(storage, input, WRITES);
  const token = readToken(input);
  const repeated = token !== undefined && isRepeat(receipts, token, digest);
  const drafts = await draftAll(storage, actions);
  const changes = drafts.flatMap((action) => action.changes);
  if (repeated) return { ConsumedCapacity: consumedCapacity(input, () => changes.map(transactionalReadCharge)) };

  checkTotalSize(changes.map(({ after }) => after));
  cancelIfRefused(drafts);
  await commit(drafts.filter(({ kind }) => kind !== 'ConditionCheck'));
  if (token !== undefined) receipts.set(token, { digest, expires: Date.now() + TOKEN_LIFETIME_MS });
  return {
    ConsumedCapacity: consumedCapacity(input, () =>
      drafts.flatMap(({ kind, changes: [change] }) =>
        writeCharges(kind === 'ConditionCheck' ? { ...change!, after: change!.before } : change!, 2),
      ),
    ),
  };
}

function readActions(storage: Storage, input: Message, kinds: Readonly<Record<string, ActionKind>>): Action[] {
  const entries = input.TransactItems;
  if (!Array.isArray(entries)) throw violation('null', 'transactItems', 'not be null');
  if (entries.length === 0) throw violation("'[]'", 'transactItems', 'have length greater than or equal to 1');
  if (entries.length > MAX_ACTIONS) {
    const value = `'[${entries.length} actions]'`;
    throw violation(value, 'transactItems', `have length less than or equal to ${MAX_ACTIONS}`);
  }
  return entries.map((entry: unknown, position) => {
    const found = Object.entries(kinds).flatMap(([kind, rule]) => {
      const action = isMessage(entry) && entry[kind];
      return isMessage(action) ? [{ kind, action, ...rule }] : [];
    });
    if (found.length !== 1) throw invalid(`TransactItems can only contain one of ${Object.keys(kinds).join(', ')}`);
    const { kind, action, operation, requires } = found[0]!;
    if (requires && action[requires] == null) {
      throw violation('null', `transactItems.${position + 1}.member.${kind}.${requires}`, 'not be null');
    }
    checkExpressions(action);
    return { kind, input: action, operation, checked: validate(storage, operation, action) };
  });
}

function readToken({ ClientRequestToken: token }: Message): string | undefined {
  if (token == null) return undefined;
  if (typeof token === 'string' && token.length >= 1 && token.length <= MAX_TOKEN_LENGTH) return token;
  throw violation(`'${token}'`, 'clientRequestToken', `have length from 1 to ${MAX_TOKEN_LENGTH}`);
}

function isRepeat(receipts: Receipts, token: string, digest: string): boolean {
  for (const [oldest, { expires }] of receipts) {
    if (expires > Date.now()) break;
    receipts.delete(oldest);
  }
  const receipt = receipts.get(token);
  if (receipt && receipt.digest !== digest) {
    const message = 'The request uses the same client token as a previous, but non-identical request';
    throw new DynamoError('IdempotentParameterMismatchException', message);
  }
  return receipt !== undefined;
}

/** No two actions share an item, so each can be drafted against the same stored state. */
async function draftAll(storage: Storage, actions: readonly Action[]): Promise<(Action & Draft)[]> {
  const drafts = await Promise.all(
    actions.map(async (action) => ({ ...action, ...(await draft(storage, action.operation, action.checked)) })),
  );
  for (const { outcome } of drafts) {
    if (outcome instanceof DynamoError && outcome.type === 'ResourceNotFoundException') throw outcome;
  }
  const keys = drafts.flatMap(({ changes }) => changes.map(({ key }) => key));
  if (new Set(keys).size < keys.length) {
    throw invalid('Transaction request cannot include multiple operations on one item');
  }
  return drafts;
}

function cancelIfRefused(drafts: readonly (Action & Draft)[]): void {
  if (!drafts.some(({ outcome }) => outcome instanceof DynamoError)) return;
  const reasons = drafts.map((action) => {
    if (!(action.outcome instanceof DynamoError)) return { Code: 'None' };
    const failed = action.outcome.type === 'ConditionalCheckFailedException';
    const Code = failed ? 'ConditionalCheckFailed' : 'ValidationError';
    return { Code, Message: action.outcome.message, ...shownOnFailure(action.input, action) };
  });
  const codes = reasons.map(({ Code }) => Code).join(', ');
  const message = `Transaction cancelled, please refer cancellation reasons for specific reasons [${codes}]`;
  throw new DynamoError('TransactionCanceledException', message, { Message: message, CancellationReasons: reasons });
}

function checkTotalSize(items: readonly (Item | undefined)[]): void {
  if (items.reduce((total, item) => total + itemBytes(item), 0) > MAX_BYTES) {
    throw invalid('Transaction request cannot be larger than 4 MB');
  }
}

function violation(value: string, member: string, rule: string): DynamoError {
  return invalid(
    `1 validation error detected: Value ${value} at '${member}' failed to satisfy constraint: Member must ${rule}`,
  );
}
