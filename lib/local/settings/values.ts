/** @module Local values for secrets and parameters: the developer's own, or else those that the template states. */
import { createHash } from 'node:crypto';
import { ofType, type Resource } from '../template/resources';
import type { Variables } from './env-file';

interface SecretProperties {
  readonly Name?: string;
  readonly SecretString?: string;
  readonly GenerateSecretString?: {
    readonly SecretStringTemplate?: string;
    readonly GenerateStringKey?: string;
    readonly PasswordLength?: number;
  };
}

interface ParameterProperties {
  readonly Name?: string;
  readonly Type?: string;
  readonly Value?: string;
}

/** A secret or a parameter. */
export interface Setting {
  readonly name: string;
  /** Absent unless the stack defines it. */
  readonly resource?: Resource;
  /** The name under which the developer gives it a value. */
  readonly variable: string;
  readonly value?: string;
}

export interface LocalValues {
  /** By name or ARN. */
  secret(id: string): Setting;
  parameter(id: string): Setting;
  /** The parameters that the stack defines. */
  readonly parameters: readonly Setting[];
  /**
   * Replaces each dynamic reference that has a value.
   * @see https://docs.aws.amazon.com/AWSCloudFormation/latest/UserGuide/dynamic-references.html
   */
  resolve(text: string, onMissing?: (variable: string) => void): string;
}

export const SECRET = 'AWS::SecretsManager::Secret';
export const PARAMETER = 'AWS::SSM::Parameter';

const REFERENCE = /\{\{resolve:(secretsmanager|ssm|ssm-secure):(.*?)\}\}/g;

/** `prod/stripeKey` becomes `PROD_STRIPE_KEY`. */
export function toVariable(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').match(/[a-z\d]+/gi) ?? [];
  return words.join('_').toUpperCase();
}

/** Case and punctuation do not count, though an exact name comes first. */
export function findVariable(variables: Variables, name: string): string | undefined {
  const fold = (text: string): string => toVariable(text).replaceAll('_', '');
  const exact = [name, toVariable(name)].find((each) => Object.hasOwn(variables, each));
  return exact ?? Object.keys(variables).find((each) => fold(each) === fold(name));
}

export function lookUp(variables: Variables, name: string): string | undefined {
  const variable = findVariable(variables, name);
  return variable === undefined ? undefined : variables[variable];
}

export function createValues(resources: readonly Resource[], variables: Variables): LocalValues {
  const secrets = ofType<SecretProperties>(resources, SECRET);
  const parameters = ofType<ParameterProperties>(resources, PARAMETER);

  /** @param names The first is the one to suggest. */
  function choose(names: readonly string[], fallback: string | undefined): Pick<Setting, 'variable' | 'value'> {
    const given = names.map((name) => lookUp(variables, name)).find((value) => value !== undefined);
    return { variable: toVariable(names[0] ?? ''), value: given ?? fallback };
  }

  function secret(id: string): Setting {
    const given = id.replace(/^arn:.*?:secret:/, '');
    // A complete ARN ends in six random characters, and a name may look as if it did. A word there is likelier a name.
    const bare = given === id ? id : given.replace(/-[a-z\d]{6}$/i, '');
    const names = /-[a-z]{6}$/.test(given) ? [given, bare] : [bare, given];
    const resource = secrets.find(({ ref }) => names.includes(nameSecret(ref)));
    if (!resource) return { name: given, ...choose(names, undefined) };
    const stated = resource.properties.SecretString;
    const fallback = stated === undefined ? generate(resource) : unlessUnresolved(stated);
    return { name: nameSecret(resource.ref), resource, ...choose(listNames(resource), fallback) };
  }

  function parameter(id: string): Setting {
    const name = id.replace(/^arn:.*?:parameter(?=\/)/, '').replace(/:[\w.-]+$/, '');
    const resource = parameters.find(({ ref }) => [ref, `/${ref}`].includes(name));
    if (!resource) return { name, ...choose([name], undefined) };
    return {
      name: resource.ref,
      resource,
      ...choose(listNames(resource), unlessUnresolved(resource.properties.Value)),
    };
  }

  function secretField(reference: string): Pick<Setting, 'variable' | 'value'> {
    const parts = reference.split(':');
    const [id, [, field]] = [parts.splice(0, reference.startsWith('arn:') ? 7 : 1).join(':'), parts];
    const whole = secret(id);
    return field ? choose([`${whole.variable}_${field}`], readField(whole.value, field)) : whole;
  }

  function resolve(text: string, onMissing?: (variable: string) => void): string {
    return text.replace(REFERENCE, (whole, service: string, reference: string) => {
      const { variable, value } = service === 'secretsmanager' ? secretField(reference) : parameter(reference);
      if (value === undefined) onMissing?.(variable);
      return value ?? whole;
    });
  }

  function unlessUnresolved(text: string | undefined): string | undefined {
    const resolved = text === undefined ? undefined : resolve(String(text));
    return resolved?.includes('{{resolve:') ? undefined : resolved;
  }

  return { secret, parameter, resolve, parameters: parameters.map(({ ref }) => parameter(ref)) };
}

function nameSecret(arn: string): string {
  return arn.replace(/^arn:.*?:secret:|-[a-z\d]{6}$/gi, '');
}

/** Its own name, and its construct's id, which is its logical ID without CDK's hash. */
function listNames({ logicalId, properties }: Resource<{ readonly Name?: string }>): string[] {
  return [properties.Name ?? [], logicalId.replace(/[A-F\d]{8}$/, '')].flat();
}

/** The same at each start, so that what was signed with it stays valid. */
function generate({ ref, properties }: Resource<SecretProperties>): string | undefined {
  if (!properties.GenerateSecretString) return undefined;
  const { SecretStringTemplate, GenerateStringKey, PasswordLength = 32 } = properties.GenerateSecretString;
  const password = ''.padEnd(PasswordLength, createHash('sha256').update(ref).digest('hex'));
  if (SecretStringTemplate === undefined || GenerateStringKey === undefined) return password;
  return JSON.stringify({ ...(JSON.parse(SecretStringTemplate) as object), [GenerateStringKey]: password });
}

function readField(json: string | undefined, field: string): string | undefined {
  try {
    const value = Object.entries(JSON.parse(json ?? '') as object).find(([name]) => name === field)?.[1] as unknown;
    return typeof value === 'string' ? value : JSON.stringify(value);
  } catch {
    return undefined;
  }
}
