/** @module The state of one request, which the steps of `serve` fill in. */
import type { Store } from '../store/types';
import type { User } from './context';
import type { Deadline } from './deadline';
import type { HttpEvent, HttpResult } from './event';
import type { LambdaContext } from './lambda-context';
import type { Operation } from './operation';
import type { Members } from './record';

export interface Exchange {
  readonly event: HttpEvent;
  readonly lambdaContext: LambdaContext;
  readonly deadline: Deadline;
  operation: Operation | undefined;
  user: User | undefined;
  params: Members;
  body: unknown;
}

/** `store` acts for the caller. */
export type Run = (operation: Operation, exchange: Exchange, store: Store) => Promise<HttpResult>;

/** An operation with the code that serves it. Without that, it answers 501. */
export interface ServedOperation extends Operation {
  readonly run?: Run;
}
