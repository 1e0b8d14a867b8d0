/** @module The JSONPath by which an overlay reaches an operation or a schema. */
import type { Api, Operation, Schema } from '../api';
import type { Location } from '../diagnostics';
import type { Node } from '../source/node';
import { SpecView, type Survey } from './view';

type Finder = (part: Operation | Schema) => string | undefined;

/** Kept apart from `Api`, which must stay plain data. */
const finders = new WeakMap<Api, Finder>();

export function rememberSurvey(api: Api, survey: Survey): void {
  let finder: Finder | undefined;
  finders.set(api, (part) => (finder ??= createFinder(survey))(part));
}

/** Gives nothing for a schema that is written nowhere, such as the one made of Swagger 2.0's form parameters. */
export function findTarget(api: Api, part: Operation | Schema): string | undefined {
  return finders.get(api)?.(part);
}

function createFinder(survey: Survey): Finder {
  const { root, schemas } = survey.reader;
  const view = new SpecView(root, survey);
  const targets = new Map<string, string>();
  const visited = new Set<Node>();
  const queue: [Node, string][] = [[root, '$']];
  for (const [node, target] of queue) {
    const settled = view.settle(node);
    if (!settled.isObject && !settled.isList) continue;
    targets.set(identify(node.at), targets.get(identify(node.at)) ?? target);
    if (visited.has(settled)) continue;
    visited.add(settled);
    targets.set(identify(settled.at), target);
    for (const [key, child] of view.listChildren(node)) {
      queue.push([child, target + (settled.isList ? `[${key}]` : formatStep(key))]);
    }
  }
  const places = new Map<unknown, Node>(Array.from(schemas.read, ([node, schema]) => [schema, node]));
  return (part) => {
    const at = places.get(part)?.at ?? part.at;
    return at && targets.get(identify(at));
  };
}

function identify({ file, pointer }: Location): string {
  return `${file}#${pointer}`;
}

/** @see https://www.rfc-editor.org/rfc/rfc9535#name-name-selector */
function formatStep(key: string): string {
  if (/^[A-Za-z_]\w*$/.test(key)) return `.${key}`;
  return `['${JSON.stringify(key).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}']`;
}
