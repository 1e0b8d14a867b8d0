/** @module From an event to a handler's `body`. */
import type { HttpEvent } from '../event';
import { HttpError } from '../http-error';
import { invalidBody, InvalidRequest } from '../invalid-request';
import { MAX_VALUES, parseJson, TooManyValues, Unreadable } from '../json';
import { isRecord } from '../record';
import { fieldErrors, fieldName, type Check } from '../validation/check';
import { inPass } from '../validation/pass';
import type { Reshape } from '../validation/reshape';
import { essence, headerParameter } from './media-type';

/** Returns nothing if the request holds no body of this kind. */
export type Decode = (event: HttpEvent, contentType: string) => unknown;

export interface Content {
  readonly mediaType: string;
  /** Given only for a range such as `image/*`, so that other bundles go without it. */
  readonly includes?: (range: string, mediaType: string) => boolean;
  readonly decode: Decode;
  readonly check?: Check;
  readonly reshape?: Reshape;
}

export type ReadBody = (event: HttpEvent) => unknown;

/** `contents` has the most specific media type first. */
export function body(required: boolean, contents: readonly Content[]): ReadBody {
  return (event) => {
    const content = selectContent(event, contents);
    if (content === undefined && event.body) throw unsupported(contents);

    try {
      const value = content?.decode(event, event.headers['content-type'] ?? '');
      if (content !== undefined && value !== undefined) return inPass(() => validate(value, content));
    } catch (error) {
      if (error instanceof TooManyValues) {
        throw new HttpError(413, `The body ${error.message}. Split it over several requests.`);
      }
      throw error instanceof Unreadable ? invalidBody(error.message, fieldName('', error.at)) : error;
    }
    if (required) throw invalidBody('is required');
    return undefined;
  };
}

function validate(value: unknown, { check, reshape }: Content): unknown {
  const errors = check && fieldErrors(check, value, 'body');
  if (errors !== undefined) throw new InvalidRequest(errors);
  return reshape === undefined ? value : reshape(value);
}

/** For a form, whose fields may each hold JSON that is within the limit. */
export function limitingValues(decode: Decode): Decode {
  return (event, contentType) => {
    const value = decode(event, contentType);
    if (countValues(value) > MAX_VALUES) throw new TooManyValues();
    return value;
  };
}

function countValues(value: unknown): number {
  if (!Array.isArray(value) && !isRecord(value)) return 1;
  return Object.values(value).reduce((count: number, member) => count + countValues(member), 1);
}

function selectContent(event: HttpEvent, contents: readonly Content[]): Content | undefined {
  const header = event.headers['content-type'];
  if (!header && !event.body) return undefined;
  // The usual request is spared the parsing of its header.
  if (header === contents[0]?.mediaType) return contents[0];
  const mediaType = header ? essence(header) : 'application/octet-stream';
  return contents.find(({ mediaType: declared, includes = Object.is }) => includes(declared, mediaType));
}

function unsupported(contents: readonly Content[]): HttpError {
  const types = contents.map(({ mediaType }) => mediaType);
  return refusal('content-type', `must be ${types.join(' or ')}`);
}

function refusal(field: string, message: string): HttpError {
  return new HttpError(415, `Header "${field}" ${message}.`, { errors: [{ in: 'header', field, message }] });
}

export function bufferOf({ body = '', isBase64Encoded }: HttpEvent): Buffer {
  return Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8');
}

/** A copy, so that `.buffer` holds these bytes alone and nothing else from Node's pool. */
export const bytes: Decode = (event) => new Uint8Array(bufferOf(event));

export function text(event: HttpEvent, contentType: string): string {
  const encoding = event.headers['content-encoding'];
  if (encoding && encoding.toLowerCase() !== 'identity') throw refusal('content-encoding', 'is not supported');
  // The gateway has decoded whatever it does not pass as base64.
  if (!event.isBase64Encoded) return event.body ?? '';
  return decodeText(bufferOf(event), headerParameter(contentType, 'charset'));
}

export function decodeText(data: Uint8Array, charset = 'utf-8'): string {
  let decoder;
  try {
    const label = charset.toLowerCase() === 'utf-16' && data[0] === 0xfe ? 'utf-16be' : charset;
    decoder = new TextDecoder(label, { fatal: true, ignoreBOM: !label.toLowerCase().startsWith('utf-16') });
  } catch {
    throw refusal('content-type', 'names an unknown charset');
  }
  try {
    return decoder.decode(data);
  } catch {
    throw new Unreadable(`is not valid ${decoder.encoding}`);
  }
}

export const json: Decode = (event, contentType) => {
  if (!event.body) return undefined;
  const source = text(event, contentType);
  return parseJson(source.charCodeAt(0) === 0xfeff ? source.slice(1) : source);
};
