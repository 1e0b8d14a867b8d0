/**
 * @module Takes out the AWS clients that a function never uses, as when only a module's `onChange` needs one.
 *
 * esbuild keeps them, since it cannot know that importing and constructing a client has no effect. One such import
 * would cost the function the whole SDK.
 */
import type { AnyNode } from 'acorn';
import { parseNodes } from '../handlers/syntax';

const SDK_PACKAGE = /^@aws-sdk\//;

export interface Pruned {
  /** With spaces in place of what is gone, so that its source map still fits. */
  readonly code: string;
  /** The specifiers that it no longer imports. */
  readonly dropped: readonly string[];
}

/** @param code An unminified bundle, in which each top-level name is declared once. */
export function dropUnusedSdk(code: string): Pruned {
  if (!code.includes(' from "@aws-sdk/')) return { code, dropped: [] };
  const nodes = parseIfPossible(code);
  const statements = nodes[0]?.type === 'Program' ? nodes[0].body : [];
  const imports = statements.filter((one) => one.type === 'ImportDeclaration');
  const fromSdk = imports.filter(({ source }) => SDK_PACKAGE.test(String(source.value)));
  const sdkNames = new Set(fromSdk.flatMap(listDeclared));
  const clients = statements.filter((statement) => makesClient(statement, sdkNames));

  const identifiers = nodes.filter((node) => node.type === 'Identifier');
  const unused: AnyNode[] = [];
  const isIn = (node: AnyNode, spans: readonly AnyNode[]): boolean =>
    spans.some(({ start, end }) => node.start >= start && node.start < end);
  // From the end, since a client can be made only from those before it.
  for (const candidate of [...fromSdk, ...clients].reverse()) {
    const names = listDeclared(candidate);
    const uses = identifiers.filter(({ name }) => names.includes(name));
    if (names.length > 0 && uses.every((use) => isIn(use, [candidate, ...fromSdk, ...unused]))) unused.push(candidate);
  }

  const isStillNamed = (specifier: unknown): boolean =>
    nodes.some((node) => node.type === 'Literal' && node.value === specifier && !isIn(node, unused));
  return {
    code: unused.reduce(
      (text, { start, end }) => text.slice(0, start) + text.slice(start, end).replace(/./g, ' ') + text.slice(end),
      code,
    ),
    dropped: fromSdk.map(({ source }) => String(source.value)).filter((specifier) => !isStillNamed(specifier)),
  };
}

/** Old CommonJS in a bundle may break the rules of a module. The bundle then stays as it is. */
function parseIfPossible(code: string): AnyNode[] {
  try {
    return parseNodes(code, 'module');
  } catch {
    return [];
  }
}

function listDeclared(statement: AnyNode): string[] {
  if (statement.type === 'ImportDeclaration') return statement.specifiers.map(({ local }) => local.name);
  if (statement.type !== 'VariableDeclaration') return [];
  return statement.declarations.flatMap(({ id }) => (id.type === 'Identifier' ? [id.name] : []));
}

/** As in `var queue = new SQSClient()` and `var table = DynamoDBDocumentClient.from(client)`. */
function makesClient(statement: AnyNode, sdkNames: ReadonlySet<string>): boolean {
  if (statement.type !== 'VariableDeclaration') return false;
  return statement.declarations.every(({ id, init }) => {
    if (id.type !== 'Identifier' || (init?.type !== 'NewExpression' && init?.type !== 'CallExpression')) return false;
    const { callee } = init;
    const [root, method] = callee.type === 'MemberExpression' ? [callee.object, callee.property] : [callee];
    const isMaking = init.type === 'NewExpression' || (method?.type === 'Identifier' && method.name === 'from');
    return isMaking && root.type === 'Identifier' && sdkNames.has(root.name);
  });
}
