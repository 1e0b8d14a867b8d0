/** @module Header values of the form `type/subtype; name=value`. */

/** Lower case and without parameters. */
export function essence(header: string): string {
  const end = header.indexOf(';');
  return (end < 0 ? header : header.slice(0, end)).trim().toLowerCase();
}

export function isJson(mediaType: string): boolean {
  return mediaType.endsWith('/json') || mediaType.endsWith('+json');
}

/** Whether a declared type, which may be a range such as `image/*` or `application/*+json`, includes this one. */
export function includes(declared: string, mediaType: string): boolean {
  if (declared === mediaType) return true;
  const star = declared.indexOf('*');
  if (star < 0) return false;
  return (
    mediaType.startsWith(declared.slice(0, star)) && mediaType.endsWith(declared.slice(declared.lastIndexOf('*') + 1))
  );
}

export function headerParameter(header: string, name: string): string | undefined {
  if (!header.includes(';')) return undefined;
  for (const [, key = '', quoted = '', bare] of header.matchAll(
    /;[ \t]*([^\s;=]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g,
  )) {
    // Only these two are unescaped, since browsers leave a backslash in a file name as it is.
    if (key.toLowerCase() === name) return bare ?? quoted.replace(/\\(["\\])/g, '$1');
  }
  return undefined;
}
