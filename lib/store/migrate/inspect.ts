/** @module What is wrong with a row's data that rewriting it cannot mend. */
import { entityNamed, type StoreContext } from '../context';
import { describe } from '../ids';
import { isId, referencesIn, type Row } from '../rows';
import { getField, type Fields } from '../values';
import type { OwnerModel } from '../model';

export interface Findings {
  /** What keeps a row from being complete or within reach. */
  readonly problems: string[];
  /** What is odd about a row that can be read all the same. */
  readonly warnings: string[];
}

/** What the spec expects of the stored items of one entity. */
export interface Expectations {
  /** The fields that its paths give. A row that lacks one cannot be reached. */
  readonly parents: readonly string[];
  /** Each finding completes a sentence about the item. */
  check(fields: Fields): Findings;
}

export function inspect(context: StoreContext, { entity, id, fields }: Row, expected?: Expectations): Findings {
  const item = describe(entity, id);
  const found = expected?.check(fields);
  const problems = found?.problems.map((problem) => `${item} ${problem}`) ?? [];
  const warnings = found?.warnings.map((warning) => `${item} ${warning}`) ?? [];
  for (const relation of entity.relations) {
    const target = entityNamed(context, relation.target);
    if (referencesIn(fields, relation).every((one) => isId(target, one))) continue;
    warnings.push(`The ${relation.field} of ${item} holds something that is no id of a ${target.name}.`);
  }
  if (entity.owner && !isOwner(getField(fields, entity.owner.field), entity.owner)) {
    problems.push(`${item} has no ${entity.owner.field}, so it is nobody's.`);
  }
  return { problems, warnings };
}

function isOwner(value: unknown, { byAccount }: OwnerModel): boolean {
  return typeof value === 'string' || (Boolean(byAccount) && typeof value === 'number');
}
