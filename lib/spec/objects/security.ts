/** @module Security schemes and requirements. Whatever is unclear here is an error, or asks for more than was meant. */
import type { SecurityRequirement, SecurityScheme } from '../api';
import { open } from '../fields';
import type { Reader } from '../reader';
import type { Node } from '../source/node';
import { didYouMean } from '../suggest';
import { asMap, asObject, defined, requiredText, wrongKind } from '../values';

export type Schemes = ReadonlyMap<string, SecurityScheme>;

const TYPES = ['http', 'apiKey', 'oauth2', 'openIdConnect', 'mutualTLS', 'basic', 'bearer'] as const;

export function readSecuritySchemes(node: Node | undefined, reader: Reader): Schemes {
  return new Map(asMap(node, reader).map((member) => [member.key, readScheme(member, reader)]));
}

function readScheme(member: Node, reader: Reader): SecurityScheme {
  const node = open(member, 'security scheme', reader);
  if (node === undefined) return { type: 'http', scopes: new Map(), at: member.at };
  const type = typeOf(node, reader);
  const flows = reader.version === '2.0' ? [node] : open(node.get('flows'), 'flows object', reader)?.members;
  const scopes = (flows ?? [])
    .filter((flow) => !flow.key.startsWith('x-') || flow === node)
    .flatMap((flow) => scopesOf(asObject(flow, reader)?.get('scopes'), reader));
  return defined({ type, key: type === 'apiKey' ? keyOf(node) : undefined, scopes: new Map(scopes), at: member.at });
}

function typeOf(node: Node, reader: Reader): SecurityScheme['type'] {
  const written = requiredText(node, 'type', 'security scheme', reader);
  const type = TYPES.find((name) => name.toLowerCase() === written?.toLowerCase());
  if (type === undefined && written !== undefined) {
    const advice = didYouMean(written, TYPES) || ` Use one of ${TYPES.slice(0, 5).join(', ')}.`;
    reader.diagnostics.error('invalidSecurity', `"${written}" is not a type of scheme.${advice}`, node.get('type')!.at);
  }
  if (type === 'http' && node.get('scheme')?.text?.toLowerCase() === 'bearer') return 'bearer';
  return type === undefined || type === 'basic' ? 'http' : type;
}

function keyOf(node: Node): SecurityScheme['key'] {
  const place = node.get('in')?.text?.toLowerCase();
  const name = node.get('name')?.text;
  return name && (place === 'header' || place === 'query' || place === 'cookie') ? { in: place, name } : undefined;
}

function scopesOf(node: Node | undefined, reader: Reader): [string, string][] {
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
  const scheme = schemes.get(node.key);
  if (scheme === undefined) {
    const home = reader.version === '2.0' ? 'securityDefinitions' : 'components.securitySchemes';
    const advice = didYouMean(node.key, schemes.keys()) || ` Add it to ${home}.`;
    reader.diagnostics.error(
      'undeclaredScheme',
      `The security scheme "${node.key}" is not declared.${advice}`,
      node.at,
    );
  }
  if (!node.isList && node.value !== null) wrongKind(node, 'a list of scopes, or []', reader);
  const scopes = node.items.flatMap((item) => {
    if (!item.text) return wrongKind(item, "a scope's name", reader) ?? [];
    if (scheme?.type === 'oauth2' && !scheme.scopes.has(item.text)) {
      const message = `The scope "${item.text}" is required, though "${node.key}" does not declare it.`;
      const advice = didYouMean(item.text, scheme.scopes.keys()) || ' Add it to the scheme.';
      reader.diagnostics.warn('undeclaredScope', message + advice, item.at);
    }
    return item.text;
  });
  return { scheme: node.key, scopes: [...new Set(scopes)] };
}
