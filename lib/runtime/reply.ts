/** @module A response with a chosen status and headers. */

// Registered, so that a reply is recognised even if a bundle ends up with two copies of this module.
const mark = Symbol.for('cdk-openapi-stack.reply');

/** An array gives a header several values, as `set-cookie` needs. `undefined` leaves it out. */
export type ReplyHeaders = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface Reply<Status extends number = number, Body = unknown> {
  readonly [mark]: true;
  readonly status: Status;
  readonly body: Body;
  readonly headers: ReplyHeaders;
}

/**
 * Answers with a status and headers of your choice.
 *
 * @example
 * return reply(201, book, { location: `/books/${book.id}` });
 */
export function reply<Status extends number>(status: Status): Reply<Status, undefined>;
export function reply<Status extends number, const Body>(
  status: Status,
  body: Body,
  headers?: ReplyHeaders,
): Reply<Status, Body>;
export function reply(status: number, body?: unknown, headers: ReplyHeaders = {}): Reply {
  return { [mark]: true, status, body, headers };
}

export function isReply(value: unknown): value is Reply {
  return typeof value === 'object' && value !== null && mark in value;
}
