/**
 * @module Runs an operation once for each idempotency key of a caller, and gives a repeat the first answer.
 * @see https://datatracker.ietf.org/doc/draft-ietf-httpapi-idempotency-key-header/
 */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Table } from '../store/context';
import * as records from '../store/idempotency';
import { withBeforeCommit } from '../store/open';
import type { HttpResult } from './event';
import type { Exchange, Run } from './exchange';
import { HttpError } from './http-error';
import { writeLog } from './logging/log';
import type { Operation } from './operation';
import { member } from './record';
import { fingerprintRequest } from './request/fingerprint';
import { respond } from './response/respond';
import { checkSize } from './response/size';

/** For a call with no Lambda context, which tells no deadline. */
const DEFAULT_CLAIM_MS = 30_000;

/** The record of a handler's answer that was too large to keep. */
const NOT_KEPT = new Uint8Array(1);

interface Keyed extends records.KeyUse {
  readonly header: string;
  readonly table: Table;
}

/** For a built-in. The answer is committed with the write, so there is never one without the other. */
export function commitOnce(header: string, run: Run): Run {
  return async (operation, exchange, store) => {
    const keyed = readKey(header, operation, exchange);
    if (keyed === undefined) return run(operation, exchange, store);
    const earlier = await records.findRecord(keyed.table, keyed);
    if (earlier !== undefined) return replay(earlier, keyed);

    const recording = withBeforeCommit(store, (work, reply) => {
      const answer = pack(checkSize(respond(reply, operation, exchange.event)));
      if (answer !== undefined) return records.stageAnswer(work, keyed, answer);
      throw new HttpError(413, `The response is too large to keep for a repeat. Send the request without ${header}.`);
    });
    try {
      return await run(operation, exchange, recording);
    } catch (error) {
      if (error instanceof records.KeyUsed) return replay(error.record, keyed);
      // A repeat that ran at the same time may be why this one failed, as on a unique value or a deleted item.
      const rival = await records.findRecord(keyed.table, keyed);
      if (rival === undefined) throw error;
      return replay(rival, keyed);
    }
  };
}

/** For a handler, whose effects are unknown. The key is claimed before it runs, and freed if it fails. */
export function runOnce(header: string, run: Run): Run {
  return async (operation, exchange, store) => {
    const keyed = readKey(header, operation, exchange);
    if (keyed === undefined) return run(operation, exchange, store);
    let claim;
    try {
      const remaining = exchange.lambdaContext?.getRemainingTimeInMillis?.() ?? DEFAULT_CLAIM_MS;
      claim = await records.claimKey(keyed.table, keyed, remaining);
    } catch (error) {
      if (error instanceof records.KeyUsed) return replay(error.record, keyed);
      throw error;
    }

    let answer;
    try {
      const result = await run(operation, exchange, store);
      if (result.statusCode < 500) answer = pack(result) ?? NOT_KEPT;
      return result;
    } finally {
      // The handler's outcome matters more to the caller than this failure, after which the claim lapses.
      await records.settleClaim(keyed.table, keyed, claim, answer).catch((error: unknown) => {
        if (!exchange.deadline.error) writeLog('ERROR', `The ${header} could not be recorded.`, { error }, exchange);
      });
    }
  };
}

function readKey(header: string, { name }: Operation, { event, user, body, deadline }: Exchange): Keyed | undefined {
  const key = member(event.headers, header.toLowerCase());
  if (!key) return undefined;
  const tableName = process.env.TABLE_NAME;
  if (!tableName)
    throw new Error(`${name} records each ${header} in the table, and its function has no access to one.`);
  return {
    header,
    table: { tableName, signal: deadline },
    address: records.keyAddress(name, user?.sub ?? '', key),
    fingerprint: fingerprintRequest(event, body, key),
  };
}

function pack(result: HttpResult): Uint8Array | undefined {
  const packed = deflateRawSync(JSON.stringify(result));
  return packed.length > records.MAX_ANSWER_BYTES ? undefined : packed;
}

function replay({ fingerprint, answer }: records.KeyRecord, keyed: Keyed): HttpResult {
  const { header } = keyed;
  if (fingerprint !== keyed.fingerprint) {
    const errors = [{ in: 'header', field: header, message: 'was used for another request' }] as const;
    throw new HttpError(422, `This ${header} was used for another request. Use a new one for each.`, { errors });
  }
  if (answer === undefined) {
    throw new HttpError(409, `A request with this ${header} is still running.`, { headers: { 'retry-after': 1 } });
  }
  if (answer.length === NOT_KEPT.length) {
    throw new HttpError(409, `A request with this ${header} was carried out, and its response was too large to keep.`);
  }
  return JSON.parse(inflateRawSync(answer).toString()) as HttpResult;
}
