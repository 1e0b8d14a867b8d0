/** @module The spec as outsiders get to see it: without our settings, and with the security that is really enforced. */
import { toSchemeName } from '../model/access/types';
import type { OperationPlan, Plan } from '../model/plan';
import { writtenQuery } from '../model/routes/query';

type JsonObject = Record<string, unknown>;

/** The scheme that stands for a Cognito token. */
export const SIGN_IN_SCHEME = 'signIn';

const OURS = ['x-entity', 'x-action', 'x-groups', 'x-idempotent', 'x-token-prefix'];
/** The keys of these maps are the user's names, not keywords. */
const NAMES = ['properties', 'patternProperties', 'headers', 'schemas', 'definitions'];
const DATA = ['example', 'enum', 'const', 'value'];

const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function publishedDocument(plan: Plan): JsonObject {
  const {
    security: _security,
    servers: _servers,
    host: _host,
    schemes: _schemes,
    ...document
  } = withoutOurs(plan.api.document()) as JsonObject;
  const swagger = 'swagger' in document;
  const components = isObject(document.components) ? document.components : {};
  const declared = (swagger ? document.securityDefinitions : components.securitySchemes) as JsonObject | undefined;

  const schemes = new Map<string, unknown>();
  const listRequirements = ({ access }: OperationPlan): JsonObject[] => {
    const names = access.admissions.map(({ authorizer: { name, kind } }) => {
      const scheme = kind === 'cognito' ? SIGN_IN_SCHEME : toSchemeName(name);
      const bearer = swagger
        ? { type: 'apiKey', in: 'header', name: 'Authorization' }
        : { type: 'http', scheme: 'bearer' };
      schemes.set(
        scheme,
        kind === 'cognito' ? { ...bearer, description: 'A Cognito access token.' } : declared?.[scheme],
      );
      return scheme;
    });
    return [...(access.auth === 'optional' ? [{}] : []), ...[...new Set(names)].map((name) => ({ [name]: [] }))];
  };

  // Each operation goes under the path at which it is served, and skipped ones are left out.
  const paths = new Map<string, JsonObject>();
  for (const planned of plan.operations) {
    const item = follow(document, (document.paths as JsonObject)[planned.operation.path]);
    const method = planned.operation.method.toLowerCase();
    const { servers: _ignored, ...operation } = follow(document, item[method]);
    const scopes = planned.access.admissions.map((admission) => admission.scopes.join(' and ')).filter(Boolean);
    const description = [operation.description, scopes.length > 0 && `Scopes: ${scopes.join(', or ')}.`]
      .filter(Boolean)
      .join('\n\n');
    const path = planned.path + writtenQuery(planned.operation);
    paths.set(path, {
      parameters: item.parameters,
      ...paths.get(path),
      [method]: { ...operation, description: description || undefined, security: listRequirements(planned) },
    });
  }

  const base = plan.basePath || '/';
  const securitySchemes = Object.fromEntries(schemes);
  return {
    ...document,
    paths: Object.fromEntries(paths),
    ...(swagger
      ? { basePath: base, securityDefinitions: securitySchemes }
      : { servers: [{ url: base }], components: { ...components, securitySchemes } }),
  };
}

function withoutOurs(value: unknown, holdsNames = false): unknown {
  if (Array.isArray(value)) return value.map((element) => withoutOurs(element));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, member]) => {
      if (holdsNames) return [[key, withoutOurs(member)]];
      if (OURS.includes(key)) return [];
      return [[key, DATA.includes(key) ? member : withoutOurs(member, NAMES.includes(key))]];
    }),
  );
}

/** An object with what its `$ref` points at merged in. The reader has already refused broken and circular ones. */
function follow(document: JsonObject, value: unknown): JsonObject {
  if (!isObject(value)) return {};
  const { $ref, ...own } = value;
  if (typeof $ref !== 'string') return own;
  const steps = decodeURIComponent($ref).split('/').slice(1);
  const target = steps.reduce<unknown>(
    (at, step) => (at as JsonObject | undefined)?.[step.replaceAll('~1', '/').replaceAll('~0', '~')],
    document,
  );
  return { ...follow(document, target), ...own };
}
