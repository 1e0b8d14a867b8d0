/** @module From whatever was thrown to an error response. */
import type { StoreError, StoreErrorCode } from '../../store/errors';
import type { Exchange } from '../exchange';
import type { HttpResult } from '../event';
import { HttpError, isHttpError, type Problem } from '../http-error';
import { InvalidRequest } from '../invalid-request';
import { writeJson } from '../json';
import { writeLog } from '../logging/log';
import { forStatus } from '../operation';
import { MAX_FAULTS } from '../validation/check';
import { encodeHeaders } from './headers';

// node:http has these too, but loading it would cost a cold start more than all of this runtime.
const titles: Readonly<Record<number, string>> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  402: 'Payment Required',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  406: 'Not Acceptable',
  409: 'Conflict',
  410: 'Gone',
  412: 'Precondition Failed',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  428: 'Precondition Required',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  501: 'Not Implemented',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
  504: 'Gateway Timeout',
};

const storeStatuses: Readonly<Record<StoreErrorCode | 'forbidden' | 'conditionFailed', number | 'invalid'>> = {
  forbidden: 403,
  notFound: 404,
  alreadyExists: 409,
  staleStamp: 409,
  stillReferenced: 409,
  conditionFailed: 409,
  staleRevision: 412,
  missingReference: 'invalid',
  invalidValue: 'invalid',
  invalidCursor: 400,
  tooLarge: 413,
  noCaller: 401,
  unavailable: 503,
};

export function failure(thrown: unknown, exchange: Exchange): HttpResult {
  let crash = thrown;
  try {
    const error = isStoreError(thrown) ? fromStore(thrown) : thrown;
    if (isHttpError(error) && Number.isInteger(error.status) && error.status >= 400 && error.status <= 599) {
      const invalid =
        error instanceof InvalidRequest || (isStoreError(thrown) && storeStatuses[thrown.code] === 'invalid');
      const status = invalid ? (exchange.operation?.invalid ?? 400) : error.status;
      const result = problem(status, error, exchange);
      if (error.cause !== undefined || (status >= 500 && status !== 501)) {
        writeLog(status >= 500 ? 'ERROR' : 'WARN', `Answered ${status}`, { error: thrown }, exchange);
      }
      return result;
    }
  } catch (error) {
    crash = error;
  }
  writeLog('ERROR', 'Unhandled error', { error: crash }, exchange);
  // The id is repeated in the text because a spec's own error schema may have no field for it.
  const detail = `Something went wrong. The request id is ${exchange.event.requestContext?.requestId}.`;
  return problem(500, new HttpError(500, detail), exchange);
}

/** By name, so that a bundle without the store needs none of its code. */
function isStoreError(error: unknown): error is StoreError {
  const { name, code } = (error ?? {}) as Partial<StoreError>;
  return name === 'StoreError' && code !== undefined && Object.hasOwn(storeStatuses, code);
}

function fromStore({ code, message, field }: StoreError): HttpError {
  const status = storeStatuses[code];
  const named = field !== undefined && !message.includes(field) ? `Field "${field}": ${message}` : message;
  return new HttpError(status === 'invalid' ? 400 : status, named, {
    errors: status === 'invalid' && field !== undefined ? [{ in: 'body', field, message }] : [],
    headers: status === 503 ? { 'retry-after': 1 } : status === 401 ? { 'www-authenticate': 'Bearer' } : {},
  });
}

function problem(status: number, error: HttpError, { event, operation }: Exchange): HttpResult {
  const title = titles[status] ?? (status < 500 ? 'Client Error' : 'Server Error');
  const errors = error.errors
    .slice(0, MAX_FAULTS)
    .map((fault) => ({ in: fault.in, field: fault.field.slice(0, 300), message: fault.message.slice(0, 500) }));
  const standard: Problem = {
    title,
    status,
    detail: error.message.slice(0, 2000) || title,
    errors: errors.length > 0 ? errors : undefined,
    requestId: event.requestContext?.requestId,
  };

  const declared = forStatus(operation?.responses, status);
  const { headers, cookies } = encodeHeaders(error.headers);
  headers['content-type'] = declared?.error ? (declared.json ?? 'application/json') : 'application/problem+json';
  return {
    statusCode: status,
    headers,
    ...(cookies.length > 0 && { cookies }),
    ...(!event.routeKey?.startsWith('HEAD ') && { body: writeJson(declared?.error?.(standard) ?? standard) }),
  };
}
