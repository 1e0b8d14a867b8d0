/** @module CloudFormation's intrinsic functions. */
import { isDeepStrictEqual } from 'node:util';
import type { Template } from './assembly';

/** What the functions of one template can refer to. */
export interface Scope {
  readonly template: Template;
  ref(name: string): unknown;
  attribute(logicalId: string, name: string): unknown;
  /** By export name, or by output name when a stack is given. */
  imported(name: string, stackName?: string): unknown;
}

type Intrinsic = (argument: never, scope: Scope) => unknown;

/** Each is given its argument already resolved. */
const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  Ref: (name: string, scope) => scope.ref(name),
  'Fn::GetAtt': (path: string | string[], scope) => attribute(scope, [path].flat().join('.')),
  'Fn::ImportValue': (name: string, scope) => scope.imported(name),
  'Fn::GetStackOutput': (output: { OutputName: string; StackName: string }, scope) =>
    scope.imported(output.OutputName, output.StackName),
  'Fn::Join': ([separator, parts]: [string, unknown]) => [parts].flat().join(separator),
  'Fn::Split': ([separator, text]: [string, unknown]) => String(text).split(separator),
  // A placeholder may have fewer parts than the real value. It then stands for each of them.
  'Fn::Select': ([position, list]: [number, unknown]) => [list].flat()[position] ?? [list].flat().at(-1),
  'Fn::Sub': substitute,
  'Fn::Base64': (text: string) => Buffer.from(text).toString('base64'),
  'Fn::ToJsonString': (value: unknown) => JSON.stringify(value),
  'Fn::GetAZs': (_: unknown, scope) => ['a', 'b', 'c'].map((zone) => `${scope.ref('AWS::Region')}${zone}`),
  'Fn::FindInMap': ([map, first, second, fallback]: [string, string, string, { DefaultValue: unknown }?], scope) =>
    scope.template.Mappings?.[map]?.[first]?.[second] ?? fallback?.DefaultValue,
  'Fn::Equals': ([left, right]: unknown[]) => isDeepStrictEqual(left, right) || `${left}` === right,
  'Fn::And': (conditions: boolean[]) => conditions.every(Boolean),
  'Fn::Or': (conditions: boolean[]) => conditions.some(Boolean),
  'Fn::Not': ([condition]: [boolean]) => !condition,
};

/** `AWS::NoValue` resolves to `undefined`, which is left out of lists and objects. */
export function resolveValue(value: unknown, scope: Scope): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => resolveValue(each, scope)).filter((each) => each !== undefined);
  const entries = Object.entries(value);
  if (entries.length === 1) {
    const [name, argument] = entries[0]!;
    if (name === 'Condition' && typeof argument === 'string') return holds(argument, scope);
    if (name === 'Fn::If') return resolveValue(argument[holds(argument[0], scope) ? 1 : 2], scope);
    if (Object.hasOwn(INTRINSICS, name)) return INTRINSICS[name]!(resolveValue(argument, scope) as never, scope);
    if (name.startsWith('Fn::')) return `local-${name.slice('Fn::'.length)}`;
  }
  const resolved = entries.map(([name, each]) => [name, resolveValue(each, scope)]);
  return Object.fromEntries(resolved.filter(([, each]) => each !== undefined));
}

export function holds(condition: string, scope: Scope): boolean {
  return resolveValue(scope.template.Conditions?.[condition], scope) === true;
}

function attribute(scope: Scope, path: string): unknown {
  const dot = path.indexOf('.');
  return scope.attribute(path.slice(0, dot), path.slice(dot + 1));
}

function substitute(argument: string | [string, Record<string, unknown>], scope: Scope): string {
  const [text, variables] = typeof argument === 'string' ? [argument, {}] : argument;
  return text.replace(/\$\{([^}]*)\}/g, (_, name: string) => {
    if (name.startsWith('!')) return `\${${name.slice(1)}}`;
    if (Object.hasOwn(variables, name)) return String(variables[name]);
    return String(name.includes('.') ? attribute(scope, name) : scope.ref(name));
  });
}
