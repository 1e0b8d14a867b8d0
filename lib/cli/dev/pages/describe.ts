/** @module What the pages are told of the API. */
import { publishedDocument, SIGN_IN_SCHEME } from '../../../codegen/published-document';
import type { Deployment } from '../../../local/deployment';
import { shapesOf, type Shape } from '../../../model/data/shapes/shape';
import type { EntityPlan } from '../../../model/data/types';
import type { Plan } from '../../../model/plan';
import { shortPath } from '../../../spec/diagnostics';
import { reportOf } from '../../explain/report';
import type { Home, ShownField, SwaggerSetup } from './answers';

/** The document, and the choices for the sign-in form. */
export function describeForSwagger(plan: Plan, { api }: Deployment): SwaggerSetup {
  const issuers = Object.entries(api.signIn.Issuers ?? {});
  const scopes = [...Object.keys(api.signIn.Scopes ?? {}), ...issuers.flatMap(([, { Scopes = [] }]) => Scopes)];
  return {
    spec: publishedDocument(plan),
    issuers: issuers.map(([scheme]) => ({ scheme, shownAs: scheme === 'cognito' ? SIGN_IN_SCHEME : scheme })),
    groups: plan.security.groups,
    scopes: [...new Set(scopes)],
  };
}

/** What `explain` says of each operation, and the entities for the diagram. */
export function describeApi(plan: Plan): Omit<Home, 'docsPath' | 'hasPool'> {
  const { title, version, operations, warnings } = reportOf(plan);
  const planned = new Map(plan.operations.map((each) => [each.operation.name, each]));
  const shapeOf = shapesOf(plan.api.schemas);
  return {
    title,
    version,
    warnings: warnings.map(({ message }) => message),
    operations: operations.map(({ queries: _queries, ...operation }) => {
      const { handler, path = operation.path, access } = planned.get(operation.name) ?? {};
      const groups = [...new Set(access?.groups.flat())];
      return { ...operation, path: plan.basePath + path, groups, handler: handler && shortPath(handler) };
    }),
    entities: plan.data.entities.map((entity) => ({
      name: entity.name,
      note: entity.model.account ? 'account' : entity.model.owner && 'owned',
      fields: [
        ...entity.fields.map(({ name, schema }) => describeField(entity, name, shapeOf(schema))),
        ...(entity.model.memberships ?? []).map(({ name, target }) => ({
          name,
          type: `${target ?? 'user'}[]`,
          target,
        })),
      ],
    })),
  };
}

function describeField({ model }: EntityPlan, name: string, { type, element }: Shape): ShownField {
  const target = model.relations.find(({ field }) => field === name)?.target;
  const source = model.collections.find(({ field }) => field === name)?.source;
  const kind = target ?? source ?? (element.schema.enum ? 'enum' : (element.type ?? 'any'));
  return { name, type: type === 'array' ? `${kind}[]` : kind, target, isId: name === model.id.field };
}
