/** @module The template's Lambda functions: their code, their environment, and who may invoke them. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Role } from '../database/front';
import { matches, statementsOfRole } from '../iam';
import type { Inspector } from '../inspector';
import type { NetworkRules } from '../network/guard';
import { remember } from '../remember';
import { assetAt, type SynthesizedStack } from '../template/assembly';
import { functionArn } from '../template/physical';
import { ofType, type Resource } from '../template/resources';
import { accessKeyFor, buildEnvironment, type LambdaFunction, type Surroundings } from './environment';
import type { KeyLocations, Outcome } from './messages';
import { createPool, type Pool } from './pool';
import { createSandbox } from './sandbox';

interface PermissionProperties {
  readonly Action: string;
  readonly FunctionName: string;
  readonly Principal: string;
  readonly SourceArn?: string;
}

export interface FunctionHost extends Surroundings {
  readonly keys: KeyLocations;
  readonly network: NetworkRules;
  readonly log: (line: string) => void;
  /** Set to run the functions under a debugger. */
  readonly debug?: { readonly inspector: Inspector; readonly sourceRoot: string };
}

/** A function that could not be invoked at all was refused. */
export type Invocation = Outcome | { readonly error: string; readonly wasRefused: true };

const SERVICE_NAMES = { apigateway: 'API Gateway', 'cognito-idp': 'Cognito' };

export interface Functions {
  /**
   * Invokes a function on behalf of a service, by default API Gateway.
   * @param sourceArn What a permission must cover. Absent when the service acts through a role instead.
   */
  invoke(
    uri: string,
    sourceArn: string | undefined,
    event: string,
    service?: keyof typeof SERVICE_NAMES,
  ): Promise<Invocation>;
  stop(): Promise<void>;
}

function functionsIn(resources: readonly Resource[]): LambdaFunction[] {
  return ofType(resources, 'AWS::Lambda::Function');
}

/** By the access key that a function with that role is given. */
export function collectRoles(resources: readonly Resource[]): Map<string, Role> {
  const arns = functionsIn(resources).map(({ properties }) => properties.Role);
  return new Map(arns.map((arn) => [accessKeyFor(arn), { arn, statements: statementsOfRole(resources, arn) }]));
}

/** The tables that the functions behind `uris` keep their entities in. */
export function findTableNames(resources: readonly Resource[], uris: readonly string[]): string[] {
  const variables = uris.map((uri) => functionAt(resources, uri)?.properties.Environment?.Variables);
  return variables.map((each) => each?.TABLE_NAME).filter((name) => typeof name === 'string');
}

export function startFunctions(resources: readonly Resource[], host: FunctionHost): Functions {
  const permissions = ofType<PermissionProperties>(resources, 'AWS::Lambda::Permission');
  const functions = functionsIn(resources);
  const findFunction = remember((uri) => functionAt(functions, uri));
  const pools = new Map<LambdaFunction, Pool | undefined>();
  const refuse = (error: string): Invocation => {
    host.log(error);
    return { error, wasRefused: true };
  };
  const permitted = (arn: string, sourceArn: string, service: string): boolean =>
    permissions.some(
      ({ stack, properties: { Action, FunctionName, Principal, SourceArn = '*' } }) =>
        functionArn(stack, FunctionName) === arn &&
        [`${service}.amazonaws.com`, '*'].includes(Principal) &&
        matches(Action, 'lambda:InvokeFunction') &&
        matches(SourceArn, sourceArn),
    );
  if (host.debug) for (const each of functions.filter(hasSourceMap)) pools.set(each, startPool(each, resources, host));

  return {
    async invoke(uri, sourceArn, event, service = 'apigateway') {
      const target = findFunction(uri);
      if (!target) return refuse(`${arnIn(uri)} cannot run locally: it is not a function of this app.`);
      if (sourceArn !== undefined && !permitted(arnIn(uri), sourceArn, service)) {
        return refuse(`${SERVICE_NAMES[service]} has no permission to invoke ${target.ref} from ${sourceArn}.`);
      }
      if (!pools.has(target)) pools.set(target, startPool(target, resources, host));
      const reason = `${target.ref} cannot run locally: only Node.js code from a folder or the template does.`;
      return pools.get(target)?.invoke(event) ?? refuse(reason);
    },
    async stop() {
      await Promise.all([...pools.values()].map((pool) => pool?.stop()));
    },
  };
}

/** The gateway takes a function's ARN either alone or inside a URI of its own. */
function arnIn(uri: string): string {
  return uri.replace(/^.*\/functions\/(.*)\/invocations$/, '$1');
}

export function functionAt(resources: readonly Resource[], uri: string): LambdaFunction | undefined {
  const unqualified = arnIn(uri).split(':').slice(0, 7).join(':');
  return functionsIn(resources).find(({ attribute }) => attribute('Arn') === unqualified);
}

function startPool(target: LambdaFunction, resources: readonly Resource[], host: FunctionHost): Pool | undefined {
  const { keys, network, log, debug } = host;
  const { stack, properties } = target;
  const { Code, Runtime = '', Timeout = 3, Layers = [], TracingConfig } = properties;
  const directory = findFolder(stack, Code.S3Key);
  const code = Code.ZipFile ? { inline: Code.ZipFile } : directory && { directory };
  if (!code || !Runtime.startsWith('nodejs')) return undefined;

  const defined = ofType<{ Content: { S3Key?: string } }>(resources, 'AWS::Lambda::LayerVersion');
  const layers = Layers.flatMap((arn) => defined.filter(({ ref }) => ref === arn)).flatMap(
    (layer) => findFolder(layer.stack, layer.properties.Content.S3Key) ?? [],
  );
  const sandbox = createSandbox({ code, layers, assemblyDir: stack.assemblyDir, network });
  const environment = buildEnvironment(target, host, sandbox.taskRoot);
  const isTraced = TracingConfig?.Mode === 'Active' && 'AWS_XRAY_DAEMON_ADDRESS' in environment;
  const arn = target.attribute('Arn');
  const setup = { name: target.ref, arn, sandbox, timeoutMs: Timeout * 1000, environment, isTraced, keys };
  return debug ? debug.inspector.createPool(setup, log, debug.sourceRoot) : createPool(setup, log);
}

function hasSourceMap({ stack, properties }: LambdaFunction): boolean {
  const folder = findFolder(stack, properties.Code.S3Key);
  return folder !== undefined && ['index.js.map', 'index.mjs.map'].some((name) => existsSync(join(folder, name)));
}

function findFolder(stack: SynthesizedStack, key = ''): string | undefined {
  const asset = assetAt(stack, key);
  return asset && statSync(asset, { throwIfNoEntry: false })?.isDirectory() ? asset : undefined;
}
