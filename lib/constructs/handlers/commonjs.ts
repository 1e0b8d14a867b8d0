/** @module The export names of a CommonJS module, read from its text. */
import { readFileSync } from 'node:fs';
import { type AnyNode, parse } from 'acorn';
import { transformSync } from 'esbuild';
import type { Diagnostics } from '../../spec/diagnostics';

export function commonJsExports(file: string, diagnostics: Diagnostics): string[] {
  const { code } = transformSync(readFileSync(file, 'utf8'), { loader: /\.[cm]?ts$/.test(file) ? 'ts' : 'tsx' });
  const names = new Set<string | undefined>();

  const keysOf = (object: AnyNode | undefined): (string | undefined)[] =>
    object?.type === 'ObjectExpression'
      ? object.properties.map((member) =>
          member.type === 'Property' ? nameOf(member.key, member.computed) : undefined,
        )
      : [undefined];

  for (const node of nodesOf(parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true }))) {
    if (node.type === 'AssignmentExpression') {
      const { left, right } = node;
      if (left.type !== 'MemberExpression') continue;
      if (isExports(left)) keysOf(right).forEach((name) => names.add(name));
      else if (isExports(left.object)) names.add(nameOf(left.property, left.computed));
    } else if (node.type === 'CallExpression' && node.arguments.some(isExports)) {
      const method = node.callee.type === 'MemberExpression' ? nameOf(node.callee.property, node.callee.computed) : '';
      const second = node.arguments[1];
      if (method === 'defineProperty' && second) names.add(nameOf(second, true));
      else
        keysOf(method === 'assign' && node.arguments.length === 2 ? second : undefined).forEach((name) =>
          names.add(name),
        );
    }
  }

  if (names.has(undefined)) {
    diagnostics.error(
      'hiddenExports',
      'The exports of this module cannot be told without running it. Name each handler, as in ' +
        '"exports.getBook = ..." or "module.exports = { getBook }", or use "export".',
      { file, pointer: '' },
    );
  }
  return [...names].filter((name): name is string => name !== undefined && name !== '__esModule');
}

function* nodesOf(node: AnyNode): Generator<AnyNode> {
  yield node;
  for (const child of Object.values(node).flat() as unknown[]) {
    if (typeof child === 'object' && child !== null && 'type' in child) yield* nodesOf(child as AnyNode);
  }
}

function isExports(node: AnyNode): boolean {
  if (node.type === 'Identifier') return node.name === 'exports';
  if (node.type !== 'MemberExpression' || nameOf(node.object, false) !== 'module') return false;
  return nameOf(node.property, node.computed) === 'exports';
}

function nameOf(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}
