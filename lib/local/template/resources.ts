/** @module A stack's resources with every intrinsic function resolved, as CloudFormation would see them. */
import { assetAt, readJson, type SynthesizedStack, type Template } from './assembly';
import { holds, resolveValue, type Scope } from './intrinsics';
import { arnOf, physical, placeholder, type Physical } from './physical';

export interface Resource<Properties = unknown> extends Physical {
  readonly type: string;
  readonly logicalId: string;
  readonly properties: Properties;
  readonly metadata: unknown;
  /** The top-level stack that it belongs to. */
  readonly stack: SynthesizedStack;
}

interface StackScope extends Scope {
  readonly stack: SynthesizedStack;
  readonly identify: (logicalId: string) => Physical;
  readonly nested: (logicalId: string) => StackScope | undefined;
}

const NESTED_STACK = 'AWS::CloudFormation::Stack';

/** Includes the resources of nested stacks, and of the other stacks that `stack` takes values from. */
export function resolveResources(stack: SynthesizedStack, assembly: readonly SynthesizedStack[]): Resource[] {
  const scopes = new Map<string, StackScope>();

  function imported(name: string, stackName?: string): unknown {
    for (const other of assembly) {
      const [, output] =
        Object.entries(other.template.Outputs ?? {}).find(([id, { Export }]) =>
          stackName === undefined ? Export?.Name === name : other.name === stackName && id === name,
        ) ?? [];
      if (output) return resolveValue(output.Value, open(other, other.name, other.template));
    }
    return placeholder(name);
  }

  function open(owner: SynthesizedStack, name: string, template: Template, given?: object): StackScope {
    const existing = scopes.get(name);
    if (existing) return existing;
    const property = (logicalId: string, key: string): unknown =>
      resolveValue((template.Resources?.[logicalId]?.Properties as Record<string, unknown> | undefined)?.[key], scope);
    const scope: StackScope = {
      stack: owner,
      template,
      imported,
      identify: (id) => physical(template.Resources?.[id]?.Type ?? '', `${name}-${id}`, owner, property.bind(null, id)),
      ref: (id) => (template.Resources?.[id] ? scope.identify(id).ref : parameter(id, scope, name, given)),
      attribute(id, attribute) {
        const child = scope.nested(id);
        const output = child?.template.Outputs?.[attribute.replace(/^Outputs\./, '')];
        return child && output ? resolveValue(output.Value, child) : scope.identify(id).attribute(attribute);
      },
      nested(id) {
        const file =
          template.Resources?.[id]?.Type === NESTED_STACK && assetAt(owner, `${property(id, 'TemplateURL')}`);
        if (!file) return undefined;
        const childName = `${name}-${id.slice(-8)}`;
        return scopes.get(childName) ?? open(owner, childName, readJson(file), property(id, 'Parameters') as object);
      },
    };
    scopes.set(name, scope);
    return scope;
  }

  open(stack, stack.name, stack.template);
  const resources: Resource[] = [];
  // Resolving one scope may open others, which this loop then reaches too.
  for (const scope of scopes.values()) {
    for (const [logicalId, { Type, Condition, Properties, Metadata }] of Object.entries(
      scope.template.Resources ?? {},
    )) {
      if (Condition !== undefined && !holds(Condition, scope)) continue;
      scope.nested(logicalId);
      const [properties, metadata] = [Properties, Metadata].map((value) => resolveValue(value ?? {}, scope));
      resources.push({ type: Type, logicalId, properties, metadata, stack: scope.stack, ...scope.identify(logicalId) });
    }
  }
  return resources;
}

/** The caller states the shape of the properties, which CDK has already checked. */
export function ofType<Properties>(resources: readonly Resource[], ...types: string[]): Resource<Properties>[] {
  return resources.filter(({ type }) => types.includes(type)) as Resource<Properties>[];
}

function parameter(name: string, { stack, template }: StackScope, stackName: string, given: object = {}): unknown {
  const values: Readonly<Record<string, unknown>> = {
    'AWS::AccountId': stack.account,
    'AWS::Region': stack.region,
    'AWS::Partition': 'aws',
    'AWS::URLSuffix': 'amazonaws.com',
    'AWS::StackName': stackName,
    'AWS::StackId': arnOf(stack, 'cloudformation', `stack/${stackName}/00000000-0000-0000-0000-000000000000`),
    'AWS::NotificationARNs': [],
    'AWS::NoValue': undefined,
    ...given,
  };
  const { Type = '', Default } = template.Parameters?.[name] ?? {};
  // The default of a Systems Manager parameter is the name to look up, not the value.
  const fallback = Default === undefined || Type.startsWith('AWS::SSM::') ? placeholder(`${Default ?? name}`) : Default;
  const value = Object.hasOwn(values, name) ? values[name] : fallback;
  return Type.includes('List') ? String(value).split(',') : value;
}
