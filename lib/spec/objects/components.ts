/** @module Where a document keeps its reusable parts, and the parts that are published without being served. */
import { open } from '../fields';
import type { Reader } from '../reader';
import { muted } from '../reference';
import type { Node } from '../source/node';
import { asMap, asObject } from '../values';
import { followExamples } from './media-type';
import { readValue } from './parameter';
import { readPathItem } from './path-item';
import { readRequestBody } from './request-body';
import { readResponse } from './response';

export interface Components {
  /** The object that holds `parameters`, `responses` and the like. */
  readonly holder?: Node;
  readonly schemas?: Node;
  readonly securitySchemes?: Node;
}

export function findComponents(reader: Reader): Components {
  const { root } = reader;
  if (reader.version === '2.0') {
    return { holder: root, schemas: root.get('definitions'), securitySchemes: root.get('securityDefinitions') };
  }
  const holder = open(root.get('components'), 'components object', reader);
  return { holder, schemas: holder?.get('schemas'), securitySchemes: holder?.get('securitySchemes') };
}

export function warnOfWebhooks(reader: Reader): void {
  for (const { key, at } of asMap(reader.root.get('webhooks'), muted(reader))) {
    reader.diagnostics.warn('skippedWebhook', `The webhook "${key}" is skipped: send it from a handler.`, at);
  }
}

/** Follows the `$ref`s of webhooks, callbacks and unused components, so that the published document is whole. */
export function followUnserved({ holder }: Components, quiet: Reader): void {
  const all = (key: string): Node[] => asMap(holder?.get(key), quiet);
  const pathItems = [
    ...asMap(quiet.root.get('webhooks'), quiet),
    ...all('pathItems'),
    ...all('callbacks').flatMap((callback) => asMap(callback, quiet)),
  ];
  // A copy, since a callback's own callbacks may lead back to it.
  for (const read of [...quiet.unserved]) read(quiet);
  for (const item of pathItems) readPathItem(item, new Map(), quiet);
  for (const response of all('responses')) readResponse(response, [], quiet);
  for (const body of all('requestBodies')) readRequestBody(body, quiet);
  for (const member of [...all('parameters'), ...all('headers')]) readValue(asObject(member, quiet) ?? member, quiet);
  if (holder !== undefined) followExamples(holder, quiet);
}
