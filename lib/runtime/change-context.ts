/** @module What an entity module's `onChange` is given. */
import type { Change } from '../store/changes/types';
import type { Log } from './context';
import type { LambdaContext } from './lambda-context';

/**
 * The one argument of `onChange`.
 *
 * @example
 * const countComment = ({ after, store }: ChangeContext<Comment, number, Store>) =>
 *   after && store.Article.add(after.articleId, { comments: 1 });
 */
export type ChangeContext<Stored = Record<string, unknown>, Id = unknown, Store = unknown> = Change<Stored, Id> & {
  /** It acts for nobody, and reaches the rows of every owner. */
  readonly store: Store;
  readonly log: Log;
  /** Aborts when the function runs out of time. The store obeys it; pass it to your own calls. */
  readonly signal: AbortSignal;
  readonly lambdaContext: LambdaContext;
};

/**
 * Runs after each commit that changes an item: at least once, and in order for each item. It throws to be tried again.
 *
 * @example
 * export const onChange: OnChange<'Article'> = ({ kind, id, log }) => log.info('Article changed', { kind, id });
 */
export type OnChangeHook<Stored, Id, Store> = (context: ChangeContext<Stored, Id, Store>) => unknown;
