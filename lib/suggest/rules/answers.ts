/** @module Signs that a read answers with more than is stored. */
import { refuse } from '../../model/data/actions/refusal';
import { noun, words } from '../../model/data/conventions/names';
import { isStored, type Entity } from '../../model/data/entities/entity';
import { isDerived } from '../../model/data/model';
import type { Api } from '../../spec/api';
import { flatten } from '../../spec/flatten';
import type { Route } from '../read/route';
import { isFilled, quote, type Context } from './context';

/** Throws a `Refusal` that names the sign. Otherwise gives a sentence on what the answer leaves out, if anything. */
export function doubtAnswer({ answer, text, operation }: Route, entity: Entity, { things }: Context): string {
  const { view } = answer;
  if (!view) {
    const [, said = ''] = /\b(?:with|including)\b([^.]*)/.exec(text) ?? [];
    const other = words(said).find((word) =>
      things.some(({ name, nouns }) => name !== entity.name && nouns.has(noun(word))),
    );
    if (other) refuse(`It is described as showing "${other}" too, and no schema says how.`);
    if (/paginat/.test(text) && !operation.parameters.some((one) => one.in === 'query')) {
      refuse('It is described as paginated, and neither a parameter nor a schema says how.');
    }
    return '';
  }
  const absent = [...view.properties.values()].filter(({ name, required }) => {
    const field = entity.fields.get(name);
    return !required && !entity.joins.has(name) && (!field || (isStored(entity, name) && !isFilled(entity, field)));
  });
  // A client takes a missing field for its default.
  const misleading = absent.find((property) => isDerived(entity, property) && property.shape.type !== 'array');
  if (misleading) refuse(`No request sets "${misleading.name}", so it is worked out, and its default would be wrong.`);
  return absent.length > 0 ? ` It leaves out ${quote(absent.map(({ name }) => name))}, which nothing sets.` : '';
}

/** A closed part of an `allOf` forbids what the other parts require, so that no response could be valid. */
export function doubtSchema({ answer: { view } }: Route, { schemas }: Api): void {
  const parts = (view?.origin.allOf ?? []).map((part) => flatten(part, schemas));
  const closed = parts.filter((part) => part.additionalProperties === false && !part.patternProperties);
  const forbidden = view?.schema.required?.find((name) =>
    closed.some(({ properties = {} }) => !Object.hasOwn(properties, name)),
  );
  if (forbidden === undefined) return;
  refuse(
    `Its response requires "${forbidden}", which "additionalProperties: false" in a part of its allOf forbids. Remove that keyword.`,
  );
}
