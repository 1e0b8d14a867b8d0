/**
 * @module The nodes that a JSONPath selects.
 * @see https://www.rfc-editor.org/rfc/rfc9535
 */
import type { JSONPathQuery, JSONValue } from 'json-p3';
import { fail } from '../diagnostics';
import { LIMITS } from '../limits';
import type { Node } from '../source/node';
import { didYouMean } from '../suggest';
import type { SpecView } from './view';

type Library = typeof import('json-p3');

/** Throws a `SpecError` if it selects nothing. */
export function select(expression: Node, view: SpecView): Node[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an app without an overlay does not load it
  const library = require('json-p3') as Library;
  const text = (expression.text ?? '').trim();
  const environment = new library.JSONPathEnvironment({ maxRecursionDepth: 4 * LIMITS.depth });
  const document = view.show() as JSONValue;
  try {
    const query = environment.compile(text);
    const nodes = query.query(document).nodes.flatMap(({ location }) => view.find(location) ?? []);
    if (nodes.length > 0) return [...new Set(nodes)];
    const cause = explainMiss(query, document, library);
    fail('unmatchedTarget', `${text} matches nothing. ${cause}`, expression.at);
  } catch (error) {
    if (!(error instanceof library.JSONPathError)) throw error;
    const fault = error.message.replace(/ \('.*':\d+\)$/s, '');
    const place = `at character ${error.token.index + 1}`;
    const example = `A JSONPath looks like $.paths['/books/{id}'].get.responses['200'].`;
    fail('badTarget', `${text} is not a valid JSONPath: ${fault}, ${place}. ${example}`, expression.at);
  }
}

/** Names the first step that finds nothing. */
function explainMiss({ environment, segments }: JSONPathQuery, document: JSONValue, library: Library): string {
  const upTo = (steps: number): JSONPathQuery => new library.JSONPathQuery(environment, segments.slice(0, steps));
  const step = segments.findIndex((_, index) =>
    upTo(index + 1)
      .query(document)
      .empty(),
  );
  const reached = upTo(step);
  const values = reached.query(document).values();
  const keys = new Set(values.flatMap((value) => (typeof value === 'object' && value ? Object.keys(value) : [])));
  const [selector] = segments[step]?.selectors ?? [];
  const remedy = 'Correct it, or delete this action if the spec no longer has that part.';
  if (!(selector instanceof library.jsonpath.selectors.NameSelector)) {
    return `Nothing in ${reached} passes ${segments[step]}. ${remedy}`;
  }
  const missing = `${step === 0 ? 'The spec' : reached} has no "${selector.name}".`;
  if (keys.has('$ref')) return `${missing} It is a $ref: target the part that it refers to.`;
  if (keys.has('swagger') && selector.name === 'components') return `${missing} Swagger 2.0 has $.definitions.`;
  const dotted = [...keys].filter((key) => key.startsWith(`${selector.name}.`));
  const rest = segments.slice(step).join('');
  const meant = dotted.find((key) => `${rest}.`.startsWith(`.${key}.`)) ?? dotted[0];
  if (meant !== undefined) return `${missing} A name with a dot goes in brackets, as in ${reached}['${meant}'].`;
  return `${missing}${didYouMean(selector.name, keys)} ${remedy}`;
}
