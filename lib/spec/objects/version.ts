/** @module Which version of OpenAPI a document is written in. */
import { fail } from '../diagnostics';
import type { Version } from '../reader';
import type { Node } from '../source/node';

export function readVersion(root: Node): Version {
  if (root.value === null) fail('notOpenApi', 'This file is empty. A spec starts with "openapi: 3.1.0".', root.at);
  const node = root.get('openapi') ?? root.get('swagger');
  if (node === undefined) {
    const message = 'This is not an OpenAPI document: it has no "openapi" or "swagger" field at its top level.';
    fail('notOpenApi', `${message} Give the spec's root file, or add "openapi: 3.1.0".`, root.at);
  }
  const [, major, minor = '0'] = /^v?(\d+)(?:\.(\d+)(?:\.\d+(?:-\w+)?)?)?$/.exec(node.text?.trim() ?? '') ?? [];
  const version = `${major}.${minor}`;
  if (node.key === 'swagger' ? version === '2.0' : /^3\.[012]$/.test(version)) return version as Version;
  const supported = 'Use "swagger: 2.0", or "openapi" with 3.0, 3.1 or 3.2.';
  fail('unsupportedVersion', `"${node.key}: ${node.text ?? '…'}" is not a supported version. ${supported}`, node.at);
}
