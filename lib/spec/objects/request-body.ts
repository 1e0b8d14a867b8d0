/** @module An operation's `requestBody`. */
import type { RequestBody } from '../api';
import { open } from '../fields';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { asFlag, asText, defined } from '../values';
import { readContent } from './media-type';

export function readRequestBody(member: Node | undefined, reader: Reader): RequestBody | undefined {
  const node = open(member, 'request body', reader);
  if (node === undefined) return undefined;
  const content = readContent(node.get('content'), 'request', reader);
  if (content.length === 0) {
    const message = 'This request body is ignored: it has no media type under "content". Add one.';
    reader.diagnostics.warn('emptyRequestBody', message, node.at);
    return undefined;
  }
  return defined({
    required: asFlag(node.get('required'), reader) ?? false,
    content,
    description: asText(node.get('description'), reader),
  });
}
