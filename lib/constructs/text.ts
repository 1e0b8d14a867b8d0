/** @module Text from a spec, made safe for a template. */

/** Plain ASCII that CDK cannot read as a token, nor CloudFormation as a dynamic reference. */
export function plainText(text: string, maxLength: number): string {
  const ascii = text.normalize('NFKD').replace(/\p{M}/gu, '');
  return ascii
    .replace(/[^ -z|~]+|\s+/g, ' ')
    .replace(/ +/g, ' ')
    .trim()
    .slice(0, maxLength);
}

/** A construct id that no other name shares. CDK itself would make `a/b` and `a--b` the same. */
export function idFor(kind: string, name: string): string {
  return `${kind}-${name.replace(/[^\w.:-]/gu, (character) => `(${character.codePointAt(0)!.toString(16)})`)}`;
}
