/** @module Parameters in each of OpenAPI's locations and styles. */
import { json } from './json';
import { entriesOf, isObject, type Parameter } from './route';

/** Writes a value for a path or a header. */
export type TextStyle = (name: string, value: unknown, escape: (text: string) => string) => string;

/** Writes a value as the percent-encoded `name=value` pairs of a query, a form or cookies. */
export type PairStyle = (name: string, value: unknown) => string[];

export function inPath(name: string, style = simple(false)): Parameter {
  return (value, draft) => {
    const text = style(name, value, encodeURIComponent);
    // API Gateway decodes a path before it picks the route, so escaping these two does not keep them in the value.
    if (text === '' || /%2F|%3F/.test(text)) {
      throw new TypeError(`${name} is part of the path, so it cannot be empty or hold "/" or "?".`);
    }
    draft.path = draft.path.split(`{${name}}`).join(text);
  };
}

export function inQuery(name: string, style: PairStyle = exploded): Parameter {
  return (value, draft) => draft.query.push(style(name, value).join('&'));
}

export function inHeader(name: string, style = simple(false)): Parameter {
  return (value, draft) => {
    const text = style(name, value, String);
    if (/[^\t -~]|^\s|\s$/.test(text) || (isObject(value) && / ,|, /.test(text))) {
      throw new TypeError(`${name} is a header, so it must be printable ASCII with no space around a value.`);
    }
    draft.headers.set(name, text);
  };
}

export function inCookie(name: string, style: PairStyle = exploded): Parameter {
  return (value, { headers }) => {
    const cookies = [headers.get('cookie'), ...style(name, value)].filter(Boolean);
    if (cookies.length > 0) headers.set('cookie', cookies.join('; '));
  };
}

export function simple(explode: boolean, separator = ','): TextStyle {
  return (name, value, escape) => {
    if (!isObject(value)) return escape(textOf(value));
    const item = (member: unknown) => escape(without(separator, name, member));
    const between = /[,;]/.test(separator) ? separator : escape(separator);
    if (!explode || Array.isArray(value)) return flat(name, value).map(item).join(between);
    return entriesOf(value)
      .map(([key, member]) => `${item(without('=', name, key))}=${item(member)}`)
      .join(between);
  };
}

export function label(explode: boolean): TextStyle {
  return (name, value, escape) => `.${simple(explode, explode ? '.' : ',')(name, value, escape)}`;
}

export function matrix(explode: boolean): TextStyle {
  return (name, value, escape) => {
    const lead = `;${escape(name)}=`;
    if (!explode || !isObject(value)) return lead + simple(false)(name, value, escape);
    if (Array.isArray(value)) return value.map((item) => lead + escape(without(';', name, item))).join('');
    return `;${simple(true, ';')(name, value, escape)}`;
  };
}

/** Escapes whatever a path or a header would not carry as it is. */
export function jsonText(_name: string, value: unknown, escape: (text: string) => string): string {
  const unicode = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return escape(json.stringify(value).replace(/[^!-~]|[/?]/g, unicode));
}

export function exploded(name: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.map((item) => pair(name, item));
  return isObject(value) ? entriesOf(value).flatMap(([key, member]) => fields(key, member)) : [pair(name, value)];
}

export function delimited(separator: string): PairStyle {
  // Only an escaped comma differs from a plain one: a URL has to escape the other separators anyway.
  const [between, check] = separator === ',' ? [',', false] : [encodeURIComponent(separator), true];
  return (name, value) => {
    if (!isObject(value)) return [pair(name, value)];
    const items = flat(name, value).map((item) =>
      encodeURIComponent(check ? without(separator, name, item) : textOf(item)),
    );
    return [pair(name, '') + items.join(between)];
  };
}

export function deepObject(name: string, value: unknown): string[] {
  if (!isObject(value)) return [pair(name, value)];
  return entriesOf(value).flatMap(([key, member]) => {
    const repeated = Array.isArray(value) && !isObject(member);
    return deepObject(repeated ? name : `${name}[${without(']', name, without('[', name, key))}]`, member);
  });
}

export function jsonPair(name: string, value: unknown): string[] {
  return [pair(name, json.stringify(value))];
}

/** A form's way with a field that has no style: an array repeats it, and an object is JSON. */
export function fields(name: string, value: unknown): string[] {
  return [value].flat().map((item) => pair(name, item));
}

export function pair(name: string, value: unknown): string {
  return `${encodeURIComponent(name)}=${encodeURIComponent(textOf(value))}`;
}

export function flat(name: string, value: object): unknown[] {
  if (Array.isArray(value) && value.length === 1 && value[0] === '')
    throw new TypeError(`A lone empty item of ${name} would arrive as no item.`);
  return Array.isArray(value) ? value : entriesOf(value).flat();
}

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return isObject(value) ? json.stringify(value) : String(value);
}

/** The server would split an item at its separator, and so receive something else than was meant. */
export function without(separator: string, name: string, item: unknown): string {
  const text = textOf(item);
  if (text.includes(separator)) throw new TypeError(`The items of ${name} cannot hold "${separator}".`);
  return text;
}
