/** @module What goes into the one object that a client's method takes. */
import type { BodyKind, Content, Operation, Parameter } from '../../spec/api';

const PREFERENCE: readonly BodyKind[] = ['json', 'multipart', 'form', 'text', 'binary', 'other'];

/** The body's media types, the one that is sent by default first. */
export function bodyChoices({ body }: Operation): Content[] {
  const rank = ({ kind, mediaType }: Content): number =>
    PREFERENCE.indexOf(kind) * 3 + (mediaType === 'application/json' ? 0 : mediaType.includes('*') ? 2 : 1);
  return [...(body?.content ?? [])].sort((a, b) => rank(a) - rank(b));
}

/** Whether the object has a `contentType`. */
export function offersChoice(operation: Operation): boolean {
  return bodyChoices(operation).some(({ mediaType }, index) => index > 0 || mediaType.includes('*'));
}

/** A parameter makes way for `body` and `contentType` as it does for another parameter: as in `query_body`. */
export function callParameters(operation: Operation): Parameter[] {
  const ours = [...(operation.body ? ['body'] : []), ...(offersChoice(operation) ? ['contentType'] : [])];
  const taken = new Set([...ours, ...operation.parameters.map(({ key }) => key)]);
  return operation.parameters.map((parameter) => {
    let { key } = parameter;
    if (ours.includes(key)) while (taken.has(key)) key = `${parameter.in}_${key}`;
    return { ...parameter, key };
  });
}
