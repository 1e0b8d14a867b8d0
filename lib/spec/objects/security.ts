/** @module Security schemes and requirements. Whatever is unclear here is an error, or asks for more than was meant. */
import type { SecurityRequirement, SecurityScheme } from '../api';
import { open } from '../fields';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { didYouMean } from '../suggest';
import { asMap, asObject, defined, wrongKind } from '../values';

/** It gains each scheme that is required without being declared. */
export type Schemes = Map<string, SecurityScheme>;

const TYPES = ['http', 'apiKey', 'oauth2', 'openIdConnect', 'mutualTLS', 'basic', 'bearer'] as const;

const WORD = /^[\w.-]+$/;
const STANDARD_SCHEME = /^(basic|digest|dpop|hoba|mutual|negotiate|ntlm|oauth|scram-.*|vapid)$/i;

const FALLBACK = 'so its operations require a Cognito token, unless the authorizers prop maps it';

export function readSecuritySchemes(node: Node | undefined, reader: Reader): Schemes {
  return new Map(asMap(node, reader).map((member) => [member.key, readScheme(member, reader)]));
}

function readScheme(member: Node, reader: Reader): SecurityScheme {
  const node = open(member, 'security scheme', reader);
  if (node === undefined) return { type: 'http', scopes: new Map(), at: member.at };
  const type = readSchemeType(node, reader);
  const flows = reader.version === '2.0' ? [node] : open(node.get('flows'), 'flows object', reader)?.members;
  const scopes = (flows ?? [])
    .filter((flow) => !flow.key.startsWith('x-') || flow === node)
    .flatMap((flow) => readScopes(asObject(flow, reader)?.get('scopes'), reader));
  return defined({
    type,
    key: type === 'apiKey' ? readKeyLocation(node) : undefined,
    word: type === 'http' ? readWord(node) : undefined,
    tokenPrefix: readTokenPrefix(node, type, reader),
    scopes: new Map(scopes),
    at: member.at,
  });
}

function readWord(node: Node): string | undefined {
  const word = node.get('scheme')?.text;
  return word && WORD.test(word) && !STANDARD_SCHEME.test(word) ? word : undefined;
}

function readTokenPrefix(scheme: Node, type: SecurityScheme['type'], reader: Reader): string | undefined {
  const node = scheme.child('x-token-prefix');
  if (node === undefined) return undefined;
  const prefix = typeof node.data === 'string' ? node.data.trim() : undefined;
  const isInHeader = type !== 'mutualTLS' && (type !== 'apiKey' || readKeyLocation(scheme)?.in === 'header');
  if (isInHeader && prefix !== undefined && (prefix === '' || WORD.test(prefix))) return prefix;
  const message = isInHeader
    ? 'must be one word, such as Token, or empty.'
    : 'takes a scheme whose token comes in a header.';
  reader.diagnostics.error('invalidSetting', `x-token-prefix ${message}`, node.at);
  return undefined;
}

function readSchemeType(node: Node, reader: Reader): SecurityScheme['type'] {
  const written = node.get('type')?.text;
  const type = TYPES.find((name) => name.toLowerCase() === written?.toLowerCase());
  if (type === undefined) {
    const advice = didYouMean(written ?? '', TYPES) || ` Use one of ${TYPES.slice(0, 5).join(', ')}.`;
    const message = `The security scheme "${node.key}" has no known "type", ${FALLBACK}.${advice}`;
    reader.diagnostics.warn('invalidSecurity', message, (node.get('type') ?? node).at);
    return 'unknown';
  }
  if (type === 'http' && node.get('scheme')?.text?.toLowerCase() === 'bearer') return 'bearer';
  return type === 'basic' ? 'http' : type;
}

function readKeyLocation(node: Node): SecurityScheme['key'] {
  const place = node.get('in')?.text?.toLowerCase();
  const name = node.get('name')?.text;
  return name && (place === 'header' || place === 'query' || place === 'cookie') ? { in: place, name } : undefined;
}

function readScopes(node: Node | undefined, reader: Reader): [string, string][] {
  if (node?.isList) return node.items.flatMap(({ text }) => (text === undefined ? [] : [[text, '']]));
  return asMap(node, reader).map(({ key, text }) => [key, text ?? '']);
}

/** The `security` of a document or an operation. */
export function readSecurity(parent: Node, schemes: Schemes, reader: Reader): SecurityRequirement[] | undefined {
  const node = parent.child('security');
  if (node === undefined) return undefined;
  if (!node.isList) return wrongKind(node, 'a list, such as [{ signIn: [] }], or [] for a public route', reader);
  return node.items.map((requirement) => {
    if (!requirement.isObject) wrongKind(requirement, 'an object, such as { signIn: [] }', reader);
    return requirement.members.map((member) => readDemand(member, schemes, reader));
  });
}

function readDemand(node: Node, schemes: Schemes, reader: Reader): SecurityRequirement[number] {
  const scheme = schemes.get(node.key) ?? assumeScheme(node, schemes, reader);
  if (!node.isList && node.value !== null) wrongKind(node, 'a list of scopes, or []', reader);
  const scopes = node.items.flatMap((item) => {
    if (!item.text) return wrongKind(item, "a scope's name", reader) ?? [];
    if (scheme.type === 'oauth2' && !scheme.scopes.has(item.text)) {
      const message = `The scope "${item.text}" is required, though "${node.key}" does not declare it.`;
      const advice = didYouMean(item.text, scheme.scopes.keys()) || ' Add it to the scheme.';
      reader.diagnostics.warn('undeclaredScope', message + advice, item.at);
    }
    return item.text;
  });
  return { scheme: node.key, scopes: [...new Set(scopes)] };
}

function assumeScheme(node: Node, schemes: Schemes, reader: Reader): SecurityScheme {
  const declared = [...schemes].filter(([, { type }]) => type !== 'undeclared').map(([name]) => name);
  const home = reader.version === '2.0' ? 'securityDefinitions' : 'components.securitySchemes';
  const advice = didYouMean(node.key, declared) || ` Add it to ${home}.`;
  const message = `The security scheme "${node.key}" is not declared, ${FALLBACK}.${advice}`;
  reader.diagnostics.warn('undeclaredScheme', message, node.at);
  const scheme: SecurityScheme = { type: 'undeclared', scopes: new Map(), at: node.at };
  schemes.set(node.key, scheme);
  return scheme;
}
