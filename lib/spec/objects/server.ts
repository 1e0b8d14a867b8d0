/** @module The URLs that a document says it is served at. */
import { open } from '../fields';
import type { Reader } from '../reader';
import { asText } from '../values';

/** With each variable at its default. */
export function readServers(reader: Reader): string[] {
  const { root } = reader;
  if (reader.version === '2.0') {
    const host = asText(root.get('host'), reader);
    const basePath = asText(root.get('basePath'), reader) ?? '';
    if (host === undefined) return basePath === '' ? [] : [basePath];
    const schemes = root.get('schemes')?.items.map(({ text }) => text) ?? ['https'];
    return schemes.map((scheme) => `${scheme}://${host}${basePath}`);
  }
  return (root.get('servers')?.items ?? []).flatMap((item) => {
    if (item.text !== undefined) return item.text;
    const server = open(item, 'server', reader);
    const fill = (variable: string, name: string): string =>
      server?.get('variables')?.get(name)?.get('default')?.text ?? variable;
    return asText(server?.get('url'), reader)?.replace(/\{([^{}]*)\}/g, fill) ?? [];
  });
}
