/** @module The template's event source mappings that read the stream of a table. */
import type { TableDefinition } from '../database/protocol';
import { allows, statementsOfRole } from '../iam';
import type { LambdaFunction } from '../lambda/environment';
import { functionArn } from '../template/physical';
import { ofType, type Resource } from '../template/resources';
import { compileFilters } from './filter';
import type { StreamedTable, StreamRecord } from './records';

/** Stands for "until the record leaves the stream", which would block a test for a day. */
const MAX_RETRIES = 20;

interface MappingProperties {
  readonly EventSourceArn?: string;
  readonly FunctionName: string;
  readonly Enabled?: boolean;
  readonly StartingPosition?: string;
  readonly BatchSize?: number;
  readonly MaximumRetryAttempts?: number;
  readonly BisectBatchOnFunctionError?: boolean;
  readonly FunctionResponseTypes?: readonly string[];
  readonly FilterCriteria?: { readonly Filters?: readonly { readonly Pattern: string }[] };
  readonly DestinationConfig?: { readonly OnFailure?: { readonly Destination?: string } };
}

interface TableProperties extends TableDefinition {
  readonly StreamSpecification?: { readonly StreamViewType: string };
  readonly TimeToLiveSpecification?: { readonly AttributeName?: string; readonly Enabled: boolean };
}

export interface Mapping {
  /** The same in each version of the template. */
  readonly id: string;
  readonly table: StreamedTable;
  readonly functionArn: string;
  readonly batchSize: number;
  readonly retries: number;
  readonly bisects: boolean;
  readonly reportsFailures: boolean;
  /** The ARN of the failure destination. */
  readonly destination?: string;
  readonly accepts: (record: StreamRecord) => boolean;
}

/** Throws where AWS would refuse to create a mapping. */
export function findMappings(resources: readonly Resource[]): Mapping[] {
  const mappings = ofType<MappingProperties>(resources, 'AWS::Lambda::EventSourceMapping');
  const functions: LambdaFunction[] = ofType(resources, 'AWS::Lambda::Function');
  return mappings.flatMap((resource) => {
    const { ref, stack, properties } = resource;
    const { BatchSize = 100, MaximumRetryAttempts = -1, FilterCriteria } = properties;
    const arn = functionArn(stack, properties.FunctionName);
    const target = functions.find(({ attribute }) => `${arn}:`.startsWith(`${attribute('Arn')}:`));
    const table = target && properties.Enabled !== false && findTable(resource, target, resources);
    if (!table) return [];

    const statements = statementsOfRole(resources, target.properties.Role);
    if (statements && !allows(statements, 'dynamodb:GetRecords', () => true)) {
      throw new Error(`The role of ${target.ref} may not read the stream of ${table.name}.`);
    }
    return {
      id: ref,
      table,
      functionArn: arn,
      batchSize: Number(BatchSize),
      retries: MaximumRetryAttempts < 0 ? MAX_RETRIES : Number(MaximumRetryAttempts),
      bisects: properties.BisectBatchOnFunctionError === true,
      reportsFailures: properties.FunctionResponseTypes?.includes('ReportBatchItemFailures') === true,
      destination: properties.DestinationConfig?.OnFailure?.Destination,
      accepts: compileFilters(FilterCriteria?.Filters?.map(({ Pattern }) => Pattern) ?? []),
    };
  });
}

/** Nothing for a source that is no table, such as a queue. */
function findTable(
  { stack: { region }, properties }: Resource<MappingProperties>,
  target: LambdaFunction,
  resources: readonly Resource[],
): StreamedTable | undefined {
  const { EventSourceArn: streamArn = '', StartingPosition } = properties;
  // An ARN that is known only at deploy time is taken to be that of the function's own table.
  const isUnknown = !streamArn.startsWith('arn:') && StartingPosition !== undefined;
  const name = isUnknown
    ? target.properties.Environment?.Variables?.TABLE_NAME
    : /^arn:[^:]*:dynamodb:.*?table\/([^/]+)/.exec(streamArn)?.[1];
  if (typeof name !== 'string') return undefined;

  const tables = ofType<TableProperties>(resources, 'AWS::DynamoDB::Table', 'AWS::DynamoDB::GlobalTable');
  const defined = tables.find(({ ref }) => ref === name)?.properties;
  if (defined === undefined) {
    return { name, streamArn, region, keyNames: ['pk', 'sk'], viewType: 'NEW_AND_OLD_IMAGES', ttlAttribute: 'expires' };
  }
  const { KeySchema, StreamSpecification: stream, TimeToLiveSpecification: ttl } = defined;
  if (stream === undefined) throw new Error(`${target.ref} reads the stream of ${name}, and that table has none.`);
  return {
    name,
    streamArn,
    region,
    keyNames: KeySchema.map(({ AttributeName }) => AttributeName),
    viewType: stream.StreamViewType,
    ttlAttribute: ttl?.Enabled ? ttl.AttributeName : undefined,
  };
}
