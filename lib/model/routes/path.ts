/** @module A spec's path template as a path that API Gateway accepts. */
import type { Api, Operation } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import type { OperationPlan, RouteVariable } from '../plan';

/** All that the gateway allows in a literal segment of a route key. */
const PLAIN = /^[a-zA-Z0-9.:_-]+$/;

export type Placement = Pick<OperationPlan, 'path' | 'routeKey' | 'variables'>;

/** `path` with one leading slash and no trailing one, or empty. Throws unless a route key can hold it as it is. */
export function plainPath(prop: string, path: string): string {
  const segments = segmentsOf(path);
  if (segments.some((segment) => !PLAIN.test(segment) || /^\.\.?$/.test(segment))) {
    throw new Error(`${prop} "${path}" must be a path such as /v1, made of letters, digits and . : _ -`);
  }
  return segments.map((segment) => `/${segment}`).join('');
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '');
}

/**
 * Variables are named by position, since the gateway refuses siblings with different names, and a renamed parameter
 * would otherwise fail the next deploy. A segment that the gateway cannot express becomes a variable as a whole.
 */
export function placeOperation(operation: Operation, api: Api, basePath: string, diagnostics: Diagnostics): Placement {
  const template = servedPath(operation, api);
  if (template !== operation.path) {
    const message = `A path cannot hold a query or fragment, so ${operation.path} is served at ${template}.`;
    diagnostics.warn('pathSuffix', message, operation.at);
  }
  if (template.includes('+}')) {
    const message = `OpenAPI has no greedy variables: each one in ${operation.path} matches a single segment.`;
    diagnostics.warn('greedyVariable', message, operation.at);
  }

  const variables: RouteVariable[] = [];
  const segments = segmentsOf(basePath + '/' + template).map((segment, index) => {
    const parts = partsOf(segment);
    const [first] = parts;
    if (parts.length === 1 && first && 'literal' in first && PLAIN.test(first.literal)) return first.literal;
    variables.push({ name: `p${index + 1}`, parts });
    return `{p${index + 1}}`;
  });
  return {
    path: `/${segmentsOf(template).join('/')}`,
    routeKey: `${operation.method} /${segments.join('/')}`,
    variables,
  };
}

/**
 * Authors add a query or a fragment to a path to list it twice. Clients send neither as part of the path, so it is left
 * off, unless a fragment is all that tells two operations apart: escaped, it keeps both within reach.
 */
function servedPath(operation: Operation, { operations }: Api): string {
  const bare = ({ path }: Operation): string => path.replace(/[?#](?![^{]*\}).*$/s, '');
  const needsFragment =
    /^[^?]*#[^?]*$/.test(operation.path) &&
    operations.some(
      (other) => other !== operation && other.method === operation.method && bare(other) === bare(operation),
    );
  return needsFragment ? operation.path.replaceAll('#', '%23') : bare(operation);
}

function partsOf(segment: string): RouteVariable['parts'] {
  return segment.split(/\{([^{}]+)\}/).flatMap((text, index): RouteVariable['parts'] => {
    if (index % 2 === 1) return [{ parameter: text }];
    return text === '' ? [] : [{ literal: decode(text) }];
  });
}

/** The gateway decodes a path before it matches it. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
