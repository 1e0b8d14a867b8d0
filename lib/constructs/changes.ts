/** @module The function that runs `onChange`, with its event source and its dead-letter queue. */
import { aws_lambda_event_sources as sources, aws_sqs as sqs, Duration, Stack, Token } from 'aws-cdk-lib';
import { type CfnTable, type ITable, StreamViewType } from 'aws-cdk-lib/aws-dynamodb';
import { FilterCriteria, type Function as LambdaFunction, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { changesEntry } from '../codegen/changes-entry';
import type { EntityPlan } from '../model/data/types';
import type { Plan } from '../model/plan';
import { toCode } from './bundle/assets';
import { addHandler } from './function';
import { mergeSettings, type PendingFunction } from './function-code';
import type { Hooks } from './hooks';
import type { OpenApiServiceProps } from './props';
import { tableStatements } from './table';
import { plainText } from './text';

/** What `createFunction` is given in place of a tag. */
const CHANGES_TAG = '$onChange';
/** Lambda takes 4,096 characters in a filter. */
const MAX_FILTER_NAMES = 3500;

export interface ChangeInputs {
  readonly plan: Plan;
  readonly props: OpenApiServiceProps;
  readonly hooks: Hooks;
  readonly table?: ITable;
}

export interface ChangeConsumer {
  readonly handler: LambdaFunction;
  readonly deadLetterQueue: sqs.IQueue;
}

/** Gives no function unless an entity module exports `onChange`. */
export function planChangeFunction(
  service: Construct,
  { plan, props, hooks, table }: ChangeInputs,
  onCreated: (consumer: ChangeConsumer) => void,
): PendingFunction[] {
  const watched = plan.data.entities.filter(({ onChange }) => onChange !== undefined);
  if (table === undefined || watched.length === 0) {
    if (props.onChange === undefined) return [];
    throw new Error('The onChange prop is set, but no module in the entities folder exports onChange.');
  }
  checkStream(table);
  // As many retries as records, so that a batch gets through even if each try has time for only one.
  const { batchSize = 10, retryAttempts = 10, parallelizationFactor, deadLetterQueue, ...own } = props.onChange ?? {};
  if (!Token.isUnresolved(batchSize) && !(Number.isInteger(batchSize) && batchSize >= 1 && batchSize <= 10_000)) {
    throw new Error(`onChange.batchSize must be a whole number from 1 to 10,000, not ${batchSize}.`);
  }
  if (deadLetterQueue?.fifo)
    throw new Error('onChange.deadLetterQueue must be a standard queue: Lambda takes no FIFO queue.');
  const { options, tableAccess = 'readWrite' } = mergeSettings(props, own);

  const create = (folder: string | undefined): LambdaFunction => {
    // Never in a nested stack: a mapping that moved would be a new one, and read the last day's changes again.
    const scope = new Construct(service, 'OnChange');
    const description = plainText(`${plan.api.title}: onChange`, 256);
    const handler = addHandler(scope, {
      service: props,
      statements: tableAccess === 'none' ? [] : tableStatements(table, plan.data, tableAccess),
      create: (...args) => hooks.createFunction(...args, CHANGES_TAG),
      settings: { description, timeout: Duration.minutes(1), ...options, code: toCode(folder) },
    });
    handler.addEnvironment('TABLE_NAME', table.tableName);
    const queue = deadLetterQueue ?? addQueue(scope);
    table.grantStreamRead(handler);
    // `DynamoEventSource` would put the stack's path in the logical ID, which a move into a `Stage` changes.
    handler.addEventSourceMapping('Stream', {
      eventSourceArn: table.tableStreamArn,
      // LATEST would lose the changes that are made while the mapping is being set up.
      startingPosition: StartingPosition.TRIM_HORIZON,
      filters: createFilters(watched),
      batchSize,
      retryAttempts,
      parallelizationFactor,
      reportBatchItemFailures: true,
      bisectBatchOnError: true,
      onFailure: new sources.SqsDlq(queue),
    });
    onCreated({ handler, deadLetterQueue: queue });
    return handler;
  };
  return [{ label: 'onChange', options, entries: () => ({ index: changesEntry(plan) }), create }];
}

function addQueue(scope: Construct): sqs.Queue {
  return new sqs.Queue(scope, 'DeadLetters', {
    retentionPeriod: Duration.days(14),
    encryption: sqs.QueueEncryption.SQS_MANAGED,
    enforceSSL: true,
  });
}

/** An imported table does not say what its stream holds. The function then refuses records that lack an image. */
function checkStream(table: ITable): void {
  const resource = table.node.defaultChild as CfnTable | undefined;
  const stream = Stack.of(table).resolve(resource?.streamSpecification) as
    CfnTable.StreamSpecificationProperty | undefined;
  const isFit = resource ? stream?.streamViewType === StreamViewType.NEW_AND_OLD_IMAGES : table.tableStreamArn;
  if (isFit) return;
  const remedy = resource
    ? 'Set its stream (dynamoStream on a TableV2) to StreamViewType.NEW_AND_OLD_IMAGES.'
    : 'Turn on a stream of NEW_AND_OLD_IMAGES, and import the table with its tableStreamArn.';
  throw new Error(`onChange needs a stream with both images, which the table ${table.node.path} lacks. ${remedy}`);
}

/** Spares the function links, unique values and other entities. It passes over those itself too. */
function createFilters(watched: readonly EntityPlan[]): Record<string, unknown>[] {
  const Keys = { sk: { S: ['item'] } };
  const keys = watched.map(({ model }) => model.key);
  const fits = keys.every((key) => /^[\w.-]+$/.test(key)) && JSON.stringify(keys).length <= MAX_FILTER_NAMES;
  if (!fits) return [FilterCriteria.filter({ dynamodb: { Keys } })];
  return ['NewImage', 'OldImage'].map((image) =>
    FilterCriteria.filter({ dynamodb: { Keys, [image]: { type: { S: keys } } } }),
  );
}
