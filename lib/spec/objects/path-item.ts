/** @module The operations under `paths`. */
import type { Method } from '../api';
import { isStray, open } from '../fields';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { asList, asMap } from '../values';
import { readOperation, type UnnamedOperation } from './operation';
import type { Schemes } from './security';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch']);

export function readPaths(schemes: Schemes, reader: Reader): UnnamedOperation[] {
  return asMap(reader.root.get('paths'), reader).flatMap((member) => {
    if (member.key.startsWith('/')) return readPathItem(member, schemes, reader);
    if (isStray(member, 'paths object', reader)) {
      const message = `The path "${member.key}" must start with "/". If it is no path, check its indentation.`;
      reader.diagnostics.error('invalidPath', message, member.at);
    }
    return [];
  });
}

export function readPathItem(member: Node, schemes: Schemes, reader: Reader): UnnamedOperation[] {
  const item = open(member, 'path item', reader);
  const shared = asList(item?.get('parameters'), reader);
  return (item?.members ?? []).flatMap((node) => {
    const around = { method: node.key.toUpperCase() as Method, path: member.key, shared, schemes };
    if (node.key === 'trace') {
      const message = `TRACE ${member.key} is skipped: an HTTP API has no TRACE routes.`;
      reader.diagnostics.warn('skippedOperation', message, node.at);
      reader.unserved.push((quiet) => readOperation(node, around, quiet));
    }
    return (METHODS.has(node.key) && readOperation(node, around, reader)) || [];
  });
}
