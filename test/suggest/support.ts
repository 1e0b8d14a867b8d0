import { join } from 'node:path';
import { parse } from 'yaml';
import { readInputs } from '../../lib/constructs/compile';
import { suggest } from '../../lib/suggest';
import { folderWith } from '../model/data/folder';
import { spec, type Call, type Short } from '../model/data/shorthand';

export const SECURED = { security: [{ bearer: [] }] };

export const saved = (document: object) => join(folderWith({ 'api.json': JSON.stringify(document) }), 'api.json');

/** What `suggest` makes of a spec, read back from the plan that its overlay compiles to. */
export function suggestAt(file: string) {
  const suggestion = suggest(readInputs({ spec: file }));
  const { operations, data } = suggestion.plan;
  const find = (key: string) => operations.find(({ operation }) => `${operation.method} ${operation.path}` === key)!;
  return {
    ...suggestion,
    overlay: parse(suggestion.text),
    action: (key: string): any => find(key).operation.action?.value,
    kind: (key: string) => find(key).inference.action?.kind,
    access: (key: string) => find(key).access,
    reason: (key: string) => suggestion.reasons.get(find(key).operation.name),
    model: (name: string) => data.entities.find((entity) => entity.name === name)!.model,
    names: data.entities.map(({ name }) => name),
    unserved: operations.flatMap(({ operation, servedBy }) =>
      servedBy === 'nothing' ? `${operation.method} ${operation.path}` : [],
    ),
  };
}

export const suggestFor = (calls: Record<string, Call>, schemas: Record<string, Short> = {}, root: object = {}) =>
  suggestAt(saved({ ...spec(calls, schemas), ...root }));
