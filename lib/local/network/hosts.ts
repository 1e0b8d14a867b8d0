/** @module Which hosts a local function may reach. */
import { isIP } from 'node:net';

const HOST_PATTERN = /^(\*|(\*\.)?[\w-]+(\.[\w-]+)*)$/;

/** In lower case, without a final dot or brackets, and with an IPv6 address in its shortest form. */
function normalize(host: string): string {
  const bare = host.replace(/^\[(.*)\]$|\.$/g, '$1').toLowerCase();
  const url = `http://[${bare}]`;
  return isIP(bare) === 6 && URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : bare;
}

/** @see https://www.rfc-editor.org/rfc/rfc6761#section-6.3 */
export function isLocalName(host: string): boolean {
  return /(^|\.)localhost$/.test(normalize(host));
}

export function isLoopbackAddress(host: string): boolean {
  const address = normalize(host);
  return isIP(address) !== 0 && /^(127\.|0\.0\.0\.0$|::1?$|::ffff:7f[\da-f]{2}:)/.test(address);
}

/** Goes by the name alone, since looking it up would already be a call to another computer. */
export function mayReach(host: string, allowed: readonly string[]): boolean {
  const name = normalize(host);
  const covers = (pattern: string): boolean =>
    pattern.startsWith('*') ? name.endsWith(pattern.slice(1)) : name === pattern;
  return isLocalName(host) || isLoopbackAddress(host) || allowed.map(normalize).some(covers);
}

/** @param option What the user calls the list. */
export function checkHosts(patterns: readonly string[], option: string): void {
  const unfit = patterns.find((pattern) => !HOST_PATTERN.test(pattern) && isIP(normalize(pattern)) === 0);
  if (unfit === undefined) return;
  throw new Error(
    `${option} takes hosts such as api.example.com or *.example.com, with no scheme, port or path, not "${unfit}".`,
  );
}
