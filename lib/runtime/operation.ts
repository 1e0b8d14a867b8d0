/** @module An operation as its function's entry point describes it. */
import type { StoreContext } from '../store/context';
import type { Store } from '../store/types';
import type { User } from './context';
import type { HttpEvent, HttpResult } from './event';
import type { Problem } from './http-error';
import type { ReadBody } from './request/body';
import type { ReadParameters } from './request/parameters';
import type { Reshape } from './validation/reshape';
import type { Guard } from './stages';

export interface Operation {
  readonly name: string;
  /** Absent if every request of the route is for this operation. */
  readonly match?: Matcher;
  /** The spec writes its path with one. */
  readonly trailingSlash?: boolean;
  readonly guard?: Guard;
  readonly params?: ReadParameters;
  readonly body?: ReadBody;
  /** The status of a plain return: the lowest declared 2xx. */
  readonly success?: number;
  /** The status for bad input, if it is not 400. */
  readonly invalid?: number;
  readonly responses?: ByStatus<Representation>;
  /** For a GET or HEAD: turns a response that the caller already has into a 304. */
  readonly revalidate?: (result: HttpResult, event: HttpEvent) => HttpResult;
  /** Headers and parameters whose values are kept out of logs, beyond those with telling names. */
  readonly credentials?: readonly string[];
}

/** The path parameters by their names in the spec, or nothing if the request is for another operation. */
export type Matcher = (event: HttpEvent) => ReadonlyMap<string, string> | undefined;

/** Keyed as in the spec: `200`, `2XX` or `default`. */
export type ByStatus<T> = Readonly<Record<string, T>>;

export function forStatus<T>(table: ByStatus<T> | undefined, status: number): T | undefined {
  return table && (table[status] ?? table[`${Math.floor(status / 100)}XX`] ?? table.default);
}

/** How the body of one status is sent. */
export interface Representation {
  /** The media type for a value, if it is not application/json. */
  readonly json?: string;
  /** The media type for a string, or null where a string is a JSON value. Plain text by default. */
  readonly text?: string | null;
  /** Numbers and booleans go out as text too, since no JSON is declared. */
  readonly scalar?: boolean;
  /** The media type for bytes, if it is not application/octet-stream. */
  readonly bytes?: string;
  /** Removes `writeOnly` properties. */
  readonly hide?: Reshape;
  /** Puts one of our errors into the spec's own error schema. */
  readonly error?: (problem: Problem) => unknown;
}

export type OpenStore = (caller: User | undefined, signal?: StoreContext['signal']) => Store;
