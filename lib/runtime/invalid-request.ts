/** @module A request that breaks the spec. */
import { HttpError, type FieldError } from './http-error';

/** Answered with the operation's status for bad input: 400, or 422 where the spec declares only that. */
export class InvalidRequest extends HttpError {
  constructor(errors: readonly FieldError[]) {
    super(400, summary(errors), { errors });
  }
}

export function invalidBody(message: string, field = ''): InvalidRequest {
  return new InvalidRequest([{ in: 'body', field, message }]);
}

/** A fault as a sentence, such as `Query parameter "limit" must be an integer.` */
export function sentence({ in: place, field, message }: FieldError): string {
  if (place === 'body') return field === '' ? `The body ${message}.` : `Field "${field}" ${message}.`;
  const noun = { path: 'Path parameter', query: 'Query parameter', header: 'Header', cookie: 'Cookie' }[place];
  return `${noun} "${field}" ${message}.`;
}

function summary(errors: readonly FieldError[]): string {
  return errors.slice(0, 3).map(sentence).join(' ') + (errors.length > 3 ? ' There are more faults.' : '');
}
