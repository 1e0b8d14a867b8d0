/** @module JavaScript values to DynamoDB attributes and back, exactly or not at all. */
import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { StoreError } from './errors';
import { isStorable, readNumber, toDecimal } from './numbers';

export type Attributes = Record<string, AttributeValue>;
/** An entity's own data, by field name. */
export type Fields = Record<string, unknown>;
export type Scalar = string | number | bigint | boolean;

const MAX_NESTING = 32;

export function isScalar(value: unknown): value is Scalar {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

export function isObject(value: unknown): value is Fields {
  return typeName(value) === 'Object';
}

/** Never finds what an object inherits, such as `constructor`. */
export function getField(fields: Fields | undefined, name: string): unknown {
  return fields && Object.hasOwn(fields, name) ? fields[name] : undefined;
}

/** Also safe for `__proto__`. Setting `undefined` removes the field. */
export function setField(fields: Fields, name: string, value: unknown): void {
  if (value === undefined) delete fields[name];
  else Object.defineProperty(fields, name, { value, enumerable: true, writable: true, configurable: true });
}

/** `path` names the value in errors, and its length is the depth. */
export function marshal(value: unknown, path: readonly (string | number)[] = []): AttributeValue {
  if (path.length >= MAX_NESTING) {
    const field = String(path[0]);
    throw new StoreError('tooLarge', `${field} is nested beyond DynamoDB's limit of ${MAX_NESTING} levels.`, field);
  }
  if (value === null) return { NULL: true };
  if (isScalar(value)) {
    checkScalar(value, path);
    if (typeof value === 'string') return { S: value };
    return typeof value === 'boolean' ? { BOOL: value } : { N: String(value) };
  }
  if (Array.isArray(value)) return { L: Array.from(value, (element, index) => marshal(element, [...path, index])) };
  if (typeName(value) === 'Uint8Array') return { B: value as Uint8Array };
  if (!isObject(value)) throw refusal(path, `is of type ${typeName(value)}; only JSON values and bytes can be stored`);
  const members: Attributes = {};
  for (const [name, member] of Object.entries(value)) {
    checkScalar(name, path);
    if (member !== undefined) members[escapeName(name)] = marshal(member, [...path, name]);
  }
  return { M: members };
}

export function unmarshal(value: AttributeValue): unknown {
  if (value.N !== undefined) return readNumber(value.N);
  if (value.L) return value.L.map(unmarshal);
  if (!value.M) return value.S ?? value.BOOL ?? value.B ?? null;
  return Object.fromEntries(
    Object.entries(value.M).map(([name, member]) => [name.startsWith('~') ? name.slice(1) : name, unmarshal(member)]),
  );
}

export function checkScalar(value: Scalar, path: readonly (string | number)[]): void {
  if (typeof value === 'string') {
    if (/[\ud800-\udfff]/u.test(value)) throw refusal(path, 'holds half of a surrogate pair, which UTF-8 cannot carry');
  } else if (typeof value !== 'boolean' && !isStorable(value)) {
    throw refusal(path, "is outside DynamoDB's range for numbers: 38 digits, from 1e-130 to below 1e126");
  }
}

/** The size as DynamoDB counts it, or a little more. */
export function countBytes(attributes: Attributes | undefined): number {
  let bytes = 0;
  for (const [name, value] of Object.entries(attributes ?? {})) bytes += Buffer.byteLength(name) + valueBytes(value);
  return bytes;
}

function valueBytes(value: AttributeValue): number {
  if (value.S !== undefined) return Buffer.byteLength(value.S);
  if (value.N !== undefined) return 3 + (toDecimal(value.N).digits.length >> 1);
  if (value.L) return value.L.reduce((bytes, element) => bytes + 1 + valueBytes(element), 3);
  if (value.M) return 3 + Object.keys(value.M).length + countBytes(value.M);
  return value.B?.length ?? 1;
}

/** DynamoDB refuses an empty name, and the SDK gives meaning to `__proto__` and `__type`. */
function escapeName(name: string): string {
  return /^($|~|__)/.test(name) || name in Object.prototype ? `~${name}` : name;
}

/** Unlike `instanceof`, this holds across realms, as under Jest. */
function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function refusal(path: readonly (string | number)[], fault: string): StoreError {
  const field = path.join('.') || undefined;
  return new StoreError('invalidValue', `${field ?? 'A field name'} ${fault}.`, field);
}
