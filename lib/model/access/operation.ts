/** @module Who may call one operation. */
import type { Api, Operation, SecurityRequirement } from '../../spec/api';
import type { Diagnostics } from '../../spec/diagnostics';
import { didYouMean } from '../../spec/suggest';
import type { OperationPlan } from '../plan';
import { listGroupSettings, listTags } from '../tags';
import { readGroups } from './groups';
import type { Access, AccessOptions, Admission, AuthorizerPlan } from './types';
import type { Carrier } from '../../runtime/access/token';
import { findCarrier, isBearer } from './accounts';

export const COGNITO: AuthorizerPlan = { name: 'cognito', kind: 'cognito' };

/** The types of scheme that are known to mean something other than a token. */
const TOKENLESS_SCHEMES = ['apiKey', 'http', 'mutualTLS'];

/** A mistyped name in either prop would leave routes with other protection than was meant. */
export function checkAccessOptions(api: Api, options: AccessOptions, diagnostics: Diagnostics): void {
  const tags = new Set(api.operations.flatMap(listTags));
  for (const tag of options.secureTags ?? []) {
    if (tags.has(tag)) continue;
    diagnostics.error(
      'secureTags',
      `secureTags names "${tag}", but no operation has that tag.${didYouMean(tag, tags)}`,
    );
  }
  for (const scheme of Object.keys(options.authorizers ?? {})) {
    if (api.securitySchemes.has(scheme)) continue;
    const hint = didYouMean(scheme, api.securitySchemes.keys());
    diagnostics.error('authorizers', `authorizers names "${scheme}", but the spec has no such security scheme.${hint}`);
  }

  // Anyone may be able to get a Cognito token, so it is no safe stand-in for an authorizer of the user's own.
  const mapped = Object.keys(options.authorizers ?? {});
  for (const [name, { type, at }] of api.securitySchemes) {
    const hint = type === 'undeclared' && !mapped.includes(name) && didYouMean(name, mapped);
    if (!hint) continue;
    const message = `The security scheme "${name}" is not declared, and is close to one in the authorizers prop.`;
    diagnostics.error('undeclaredScheme', message + hint, at);
  }
}

export function planAccess(
  { operation, inference, servedBy }: Pick<OperationPlan, 'operation' | 'inference' | 'servedBy'>,
  api: Api,
  options: AccessOptions & { readonly givesTokens?: boolean },
  diagnostics: Diagnostics,
): Access {
  const tags = listTags(operation);
  const groups = listGroupSettings(operation, api.tags).map((setting) => readGroups(setting, diagnostics));
  const declaredOpen = operation.security !== undefined && admitsAnonymous(operation.security);

  // What demands a sign-in, whatever `security` says. A handler may open private rows to the public on purpose.
  const secureTag = tags.find((tag) => tag.endsWith('Secure') || options.secureTags?.includes(tag));
  const signInReason =
    (secureTag !== undefined && `its tag "${secureTag}" is secure`) ||
    (groups.length > 0 && 'x-groups applies to it') ||
    (inference.action?.needsCaller &&
      !(declaredOpen && servedBy === 'handler') &&
      'it serves private rows or uses $caller');
  if (signInReason && declaredOpen) {
    const message = `${operation.name} lets anonymous callers in by its "security", but ${signInReason}. Remove one of the two.`;
    diagnostics.error('securityConflict', message, operation.at);
  }

  const requirements = operation.security ?? (inference.action?.isForAnonymous ? undefined : api.security) ?? [];
  const admissions = requirements
    .filter((requirement) => requirement.length > 0)
    .map((requirement) => admissionFor(requirement, operation, api, options, diagnostics));
  if (admissions.length === 0) {
    if (!signInReason) return { auth: 'none', admissions, groups };
    // A token is sent the same way to every operation.
    const carriers = [...api.securitySchemes].flatMap(([name, scheme]) =>
      Object.hasOwn(options.authorizers ?? {}, name) ? [] : (findCarrier(scheme, options.givesTokens ?? false) ?? []),
    );
    const carrier = carriers.find((one) => !isBearer(one));
    admissions.push({ authorizer: COGNITO, scopes: [], ...(carrier && { carrier }) });
  }

  for (const { authorizer, scopes } of admissions) {
    const lacks =
      (groups.length > 0 && (authorizer.kind === 'iam' || authorizer.kind === 'jwt') && 'groups') ||
      (scopes.length > 0 && authorizer.kind === 'iam' && 'scopes');
    if (!lacks) continue;
    const message = `${operation.name} demands ${lacks}, which the ${authorizer.kind.toUpperCase()} authorizer cannot report. Use Cognito or a Lambda authorizer.`;
    diagnostics.error('uncheckable', message, operation.at);
  }
  return { auth: !signInReason && admitsAnonymous(requirements) ? 'optional' : 'required', admissions, groups };
}

function admitsAnonymous(requirements: readonly SecurityRequirement[]): boolean {
  return requirements.length === 0 || requirements.some((requirement) => requirement.length === 0);
}

function admissionFor(
  requirement: SecurityRequirement,
  operation: Operation,
  api: Api,
  { authorizers = {}, givesTokens = false }: AccessOptions & { readonly givesTokens?: boolean },
  diagnostics: Diagnostics,
): Admission {
  const carriers: Carrier[] = [];
  const needed = requirement.map(({ scheme: name }) => {
    const own = Object.hasOwn(authorizers, name) ? authorizers[name] : undefined;
    if (own !== undefined) return own;
    const scheme = api.securitySchemes.get(name);
    const carrier = scheme && findCarrier(scheme, givesTokens);
    if (carrier) carriers.push(carrier);
    else if (scheme !== undefined && TOKENLESS_SCHEMES.includes(scheme.type)) {
      diagnostics.warn(
        'schemeReplaced',
        `Cognito cannot check the security scheme "${name}" (${scheme.type}), so its operations require a Cognito ` +
          'token instead. To check it yourself, map it in the authorizers prop.',
        scheme.at,
      );
    }
    return COGNITO;
  });
  if (new Set(needed.map(({ name }) => name)).size > 1) {
    diagnostics.error(
      'mixedAuthorizers',
      `${operation.name} requires ${requirement.map(({ scheme }) => `"${scheme}"`).join(' and ')} together, but a ` +
        'route runs only one authorizer. Map all of them to the same Lambda authorizer.',
      operation.at,
    );
  }
  const carrier = carriers.find((one) => !isBearer(one));
  const scopes = [...new Set(requirement.flatMap((demand) => demand.scopes))].sort();
  return { authorizer: needed[0] ?? COGNITO, scopes, ...(carrier && { carrier }) };
}
