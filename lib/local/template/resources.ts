/** @module A stack's resources with every intrinsic function resolved, as CloudFormation would see them. */
import { assetAt, readJson, type SynthesizedStack, type Template } from './assembly';
import { evaluateCondition, resolveValue, type Resolver } from './intrinsics';
import { formatArn, physical, placeholder, type Physical } from './physical';

export interface Resource<Properties = unknown> extends Physical {
  readonly type: string;
  readonly logicalId: string;
  readonly properties: Properties;
  readonly metadata: unknown;
  /** The top-level stack that it belongs to. */
  readonly stack: SynthesizedStack;
}

interface StackResolver extends Resolver {
  readonly stack: SynthesizedStack;
  readonly identify: (logicalId: string) => Physical;
  readonly nested: (logicalId: string) => StackResolver | undefined;
}

const NESTED_STACK = 'AWS::CloudFormation::Stack';

/** Gives the developer's value for a template's parameter, or for one in Parameter Store. */
type LookUp = (name: string) => string | undefined;

/** Includes the resources of nested stacks, and of the other stacks that `stack` takes values from. */
export function resolveResources(
  stack: SynthesizedStack,
  assembly: readonly SynthesizedStack[],
  lookUp: LookUp = () => undefined,
): Resource[] {
  const resolvers = new Map<string, StackResolver>();

  // Stages often hold the same stacks, with the same names for their exports.
  const isBeside = (other: SynthesizedStack): number => Number(other.assemblyDir === stack.assemblyDir);
  const nearestFirst = assembly.toSorted((one, other) => isBeside(other) - isBeside(one));

  function imported(name: string, stackName?: string): unknown {
    for (const other of nearestFirst) {
      const [, output] =
        Object.entries(other.template.Outputs ?? {}).find(([id, { Export }]) =>
          stackName === undefined ? Export?.Name === name : other.name === stackName && id === name,
        ) ?? [];
      if (output) return resolveValue(output.Value, open(other, other.name, other.template));
    }
    return placeholder(name);
  }

  function open(owner: SynthesizedStack, name: string, template: Template, given?: object): StackResolver {
    const existing = resolvers.get(name);
    if (existing) return existing;
    const property = (logicalId: string, key: string): unknown =>
      resolveValue(
        (template.Resources?.[logicalId]?.Properties as Record<string, unknown> | undefined)?.[key],
        resolver,
      );
    const resolver: StackResolver = {
      stack: owner,
      template,
      imported,
      identify: (id) => physical(template.Resources?.[id]?.Type ?? '', `${name}-${id}`, owner, property.bind(null, id)),
      ref: (id) =>
        template.Resources?.[id] ? resolver.identify(id).ref : parameter(id, resolver, name, lookUp, given),
      attribute(id, attribute) {
        const child = resolver.nested(id);
        const output = child?.template.Outputs?.[attribute.replace(/^Outputs\./, '')];
        return child && output ? resolveValue(output.Value, child) : resolver.identify(id).attribute(attribute);
      },
      nested(id) {
        const file =
          template.Resources?.[id]?.Type === NESTED_STACK && assetAt(owner, `${property(id, 'TemplateURL')}`);
        if (!file) return undefined;
        const childName = `${name}-${id.slice(-8)}`;
        return resolvers.get(childName) ?? open(owner, childName, readJson(file), property(id, 'Parameters') as object);
      },
    };
    resolvers.set(name, resolver);
    return resolver;
  }

  open(stack, stack.name, stack.template);
  const resources: Resource[] = [];
  // Resolving one resolver may open others, which this loop then reaches too.
  for (const resolver of resolvers.values()) {
    for (const [logicalId, { Type, Condition, Properties, Metadata }] of Object.entries(
      resolver.template.Resources ?? {},
    )) {
      if (Condition !== undefined && !evaluateCondition(Condition, resolver)) continue;
      resolver.nested(logicalId);
      const [properties, metadata] = [Properties, Metadata].map((value) => resolveValue(value ?? {}, resolver));
      resources.push({
        type: Type,
        logicalId,
        properties,
        metadata,
        stack: resolver.stack,
        ...resolver.identify(logicalId),
      });
    }
  }
  return resources;
}

/** The caller states the shape of the properties, which CDK has already checked. */
export function ofType<Properties>(resources: readonly Resource[], ...types: string[]): Resource<Properties>[] {
  return resources.filter(({ type }) => types.includes(type)) as Resource<Properties>[];
}

function parameter(
  name: string,
  { stack, template }: StackResolver,
  stackName: string,
  lookUp: LookUp,
  given: object = {},
): unknown {
  const values: Readonly<Record<string, unknown>> = {
    'AWS::AccountId': stack.account,
    'AWS::Region': stack.region,
    'AWS::Partition': 'aws',
    'AWS::URLSuffix': 'amazonaws.com',
    'AWS::StackName': stackName,
    'AWS::StackId': formatArn(stack, 'cloudformation', `stack/${stackName}/00000000-0000-0000-0000-000000000000`),
    'AWS::NotificationARNs': [],
    'AWS::NoValue': undefined,
    ...given,
  };
  const { Type = '', Default } = template.Parameters?.[name] ?? {};
  // The default of a Systems Manager parameter is the name to look up, not the value.
  const key = `${Default ?? name}`;
  const fallback = Default === undefined || Type.startsWith('AWS::SSM::') ? (lookUp(key) ?? placeholder(key)) : Default;
  const value = Object.hasOwn(values, name) ? values[name] : fallback;
  return Type.includes('List') ? String(value).split(',') : value;
}
