/** @module Request and response bodies of each kind. */
import { json } from './json';
import { fields, textOf, type PairStyle } from './parameters';
import { entriesOf, isObject, type Encoder } from './route';

export function asJson(value: unknown): string {
  return json.stringify(value);
}

export function asIs(value: unknown): unknown {
  return value;
}

export function asForm(styles: Readonly<Record<string, PairStyle>> = {}): Encoder {
  const styled = new Map(Object.entries(styles));
  return (value) =>
    entriesOf(value)
      .flatMap(([name, field]) => (styled.get(name) ?? fields)(name, field))
      .join('&');
}

/** Written out here because `FormData` changes the line breaks in text. An encoding is a style or a file's type. */
export function asMultipart(encodings: Readonly<Record<string, string | PairStyle>> = {}): Encoder {
  const declared = new Map(Object.entries(encodings));
  return (value, headers) => {
    const boundary = `part-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
    headers.set('content-type', `${headers.get('content-type')}; boundary=${boundary}`);
    const parts = entriesOf(value).flatMap(([name, field]) => {
      const encoding = declared.get(name);
      if (typeof encoding !== 'function')
        return [field].flat().flatMap((item) => partOf(boundary, name, item, encoding));
      return encoding(name, field).flatMap((written) => {
        const [key = '', text] = written.split('=').map(decodeURIComponent);
        return partOf(boundary, key, text);
      });
    });
    return new Blob([...parts, `--${boundary}--\r\n`]);
  };
}

export function partOf(
  boundary: string,
  name: string,
  item: unknown,
  fileType = 'application/octet-stream',
): (string | Blob)[] {
  const quote = (text: string) => '"' + text.replace(/["\r\n]/g, encodeURIComponent) + '"';
  const start = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(name)}`;
  if (!(item instanceof Blob || ArrayBuffer.isView(item))) {
    return [start, isObject(item) ? '\r\nContent-Type: application/json' : '', '\r\n\r\n', textOf(item), '\r\n'];
  }
  const file = item as Blob & { name?: string };
  return [
    start,
    `; filename=${quote(file.name ?? name)}\r\nContent-Type: ${file.type || fileType}\r\n\r\n`,
    file,
    '\r\n',
  ];
}

export function readJson(bytes: Uint8Array): unknown {
  return json.parse(new TextDecoder().decode(bytes));
}

export function readText(bytes: Uint8Array, contentType: string): string {
  return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType)?.[1], { ignoreBOM: true }).decode(bytes);
}

export function readBytes(bytes: Uint8Array): Uint8Array {
  return bytes;
}
