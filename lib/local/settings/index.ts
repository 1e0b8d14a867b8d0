/** @module What the developer adds to the template for a local run: variables, and hosts that functions may call. */
import type { LambdaFunction } from '../lambda/environment';
import type { NetworkRules } from '../network/guard';
import { ofType, type Resource } from '../template/resources';
import type { Variables } from './env-file';
import { createValues, findVariable, PARAMETER, SECRET, type LocalValues } from './values';

export interface LocalSettings {
  readonly variables: Variables;
  readonly allowedHosts: readonly string[];
  /** Where the developer puts variables, such as `.env`. */
  readonly source: string;
  /** How the developer allows a host, which stands for `HOST`. */
  readonly remedy: string;
}

export interface AppliedSettings {
  readonly values: LocalValues;
  /** The variables that every function gets, in place of the template's. */
  readonly overrides: Variables;
  /** What the developer should know of the variables. */
  readonly notices: readonly string[];
}

const ENDPOINT = /^AWS_ENDPOINT_URL(_|$)/;
/** A `.env` file often holds real credentials, and the name of a real table, for other tools. */
const RESERVED =
  /^(AWS_(ACCESS_KEY_ID|SECRET_ACCESS_KEY|SESSION_TOKEN|(DEFAULT_)?(PROFILE|REGION)|ENDPOINT_URL_DYNAMODB)|TABLE_NAME)$/;

/** The endpoints of emulators: from the developer's own environment, or else from the settings. */
export function findEndpoints({ variables }: LocalSettings): Variables {
  const inherited = Object.entries(process.env).filter(([name]) => name.startsWith('AWS_ENDPOINT_URL_'));
  const entries = [...Object.entries(variables), ...inherited];
  return Object.fromEntries(
    entries.flatMap(([name, url]) => (ENDPOINT.test(name) && !RESERVED.test(name) && url ? [[name, url]] : [])),
  );
}

/** Naming an emulator allows its host, and those below it, where S3 has its buckets. */
export function toNetworkRules(settings: LocalSettings): NetworkRules {
  const emulators = Object.values(findEndpoints(settings))
    .filter((url) => URL.canParse(url))
    .map((url) => new URL(url).hostname);
  const allowedHosts = [...settings.allowedHosts, ...emulators.flatMap((host) => [host, `*.${host}`])];
  return { allowedHosts, remedy: settings.remedy };
}

export function applySettings(resources: readonly Resource[], settings: LocalSettings): AppliedSettings {
  const { variables, source } = settings;
  const values = createValues(resources, variables);
  const declared = ofType<LambdaFunction['properties']>(resources, 'AWS::Lambda::Function').flatMap(({ properties }) =>
    Object.entries(properties.Environment?.Variables ?? {}).map(([name, value]) => [name, String(value)] as const),
  );
  const isLocalResource = recognizeLocalResources(resources);
  const isGranted = recognizeGranted(resources);
  const namesWhere = (test: (name: string, value: string) => boolean): Set<string> =>
    new Set(declared.filter((entry) => test(...entry)).map(([name]) => name));
  // STRIPE_KEY may hold the name of the secret stripe-key in the template, and the secret's value in the settings.
  const shared = namesWhere(
    (name, value) =>
      (isLocalResource(value) || isGranted(value)) &&
      [values.secret(value), values.parameter(value)].some(
        ({ variable }) => findVariable(variables, variable) === name,
      ),
  );
  const kept = namesWhere((_name, value) => isLocalResource(value));
  const candidates = Object.entries(variables).filter(([name]) => !shared.has(name) && !ENDPOINT.test(name));
  const ignored = Object.keys(variables).filter((name) => RESERVED.test(name) || (kept.has(name) && !shared.has(name)));
  const overrides = Object.fromEntries(candidates.filter(([name]) => !ignored.includes(name)));

  const missing = new Set<string>();
  for (const [name, value] of declared) {
    if (!Object.hasOwn(overrides, name)) values.resolve(value, (variable) => missing.add(variable));
  }
  const notices = [
    missing.size > 0 && `Dynamic references have no local value. In ${source}, set ${[...missing].join(', ')}.`,
    ignored.length > 0 && `Functions do not get ${ignored.join(', ')} from ${source}: a local run has its own.`,
  ];
  return {
    values,
    overrides: { ...overrides, ...findEndpoints(settings) },
    notices: notices.filter((notice) => notice !== false),
  };
}

function recognizeLocalResources(resources: readonly Resource[]): (value: string) => boolean {
  const listRefs = (...types: string[]): string[] => ofType(resources, ...types).map(({ ref }) => ref);
  const names = listRefs('AWS::DynamoDB::Table', 'AWS::DynamoDB::GlobalTable', SECRET, PARAMETER);
  const ids = listRefs('AWS::Cognito::UserPool', 'AWS::Cognito::UserPoolClient');
  return (value) => names.includes(value) || ids.some((id) => value.includes(id));
}

/** The policies are all that tells of a secret or parameter which is defined elsewhere. */
function recognizeGranted(resources: readonly Resource[]): (value: string) => boolean {
  const policies = resources.filter(({ type }) => type.startsWith('AWS::IAM::')).map(({ properties }) => properties);
  const text = JSON.stringify(policies);
  return (value) =>
    /^arn:[^:]*:(secretsmanager|ssm):/.test(value) ||
    [`:secret:${value}-`, `:parameter/${value.replace(/^\//, '')}"`].some((part) => text.includes(part));
}
