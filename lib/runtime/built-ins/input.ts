/** @module From a validated request body to the fields that it sets. */
import { StoreError } from '../../store/errors';
import { HttpError } from '../http-error';
import type { Input } from './types';
import { isItem, own, type Item } from './values';

/** The item in a body, as it was sent. */
export function unwrap(body: unknown, { wrapper }: Input): Item {
  // The spec may declare further media types, such as XML, which arrive unparsed.
  if (typeof body === 'string' || body instanceof Uint8Array) {
    throw new HttpError(415, 'This operation cannot read that media type. Send JSON.');
  }
  const item = wrapper !== undefined && isItem(body) ? own(body, wrapper) : body;
  if (isItem(item)) return item;
  throw new StoreError('invalidValue', `The request needs ${wrapper ? `"${wrapper}" in its` : 'a'} body.`, wrapper);
}

/** A schema for updates may allow what the item's own schema does not. */
export function refuseRemoval(fields: Item, { required }: Input): void {
  const field = required.find((name) => own(fields, name) === null);
  if (field !== undefined) throw new StoreError('invalidValue', `"${field}" cannot be null.`, field);
}
