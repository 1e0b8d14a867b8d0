/** @module The single table, and who may do what to it. */
import { Annotations, Stack } from 'aws-cdk-lib';
import {
  AttributeType,
  BillingMode,
  type CfnTable,
  type ITable,
  StreamViewType,
  Table,
  TableV2,
} from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';
import { type DataPlan, TTL_ATTRIBUTE } from '../model/data/types';
import type { Hooks } from './hooks';
import type { OpenApiServiceProps } from './props';
import { chooseRemovalPolicy } from './removal';

export type TableAccess = 'read' | 'readWrite';

const READ = ['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query'];
// A transaction has no action of its own: each of its parts is checked as one of these.
const WRITE = ['dynamodb:PutItem', 'dynamodb:UpdateItem', 'dynamodb:DeleteItem', 'dynamodb:ConditionCheckItem'];

const stringKey = (name: string) => ({ name, type: AttributeType.STRING });
const indexNames = ({ slots }: DataPlan): string[] => Array.from({ length: slots }, (_, slot) => `gsi${slot + 1}`);

export function addTable(
  scope: Construct,
  data: DataPlan,
  props: OpenApiServiceProps,
  hooks: Hooks,
): ITable | undefined {
  if (data.entities.length === 0) return props.table;
  const table =
    props.table ??
    hooks.createTable(scope, 'Table', {
      partitionKey: stringKey('pk'),
      sortKey: stringKey('sk'),
      billingMode: BillingMode.PAY_PER_REQUEST,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      ...(data.expires && { timeToLiveAttribute: TTL_ATTRIBUTE }),
      ...(data.entities.some(({ onChange }) => onChange) && { stream: StreamViewType.NEW_AND_OLD_IMAGES }),
      removalPolicy: chooseRemovalPolicy(props),
    });
  checkTimeToLive(scope, table, data);
  if (!(table instanceof Table || table instanceof TableV2)) return table;

  if (table instanceof Table) {
    const { partitionKeys, sortKeys } = table.schemaV2();
    if ([...partitionKeys, ...sortKeys].map(({ name, type }) => `${name} ${type}`).join() !== 'pk S,sk S') {
      throw new Error(
        `The table ${table.node.path} must have the partition key "pk" and the sort key "sk", both strings.`,
      );
    }
  }
  const added = indexNames(data).filter((name) => addIndex(table, name));
  if (props.table !== undefined && added.length > 1) {
    Annotations.of(scope).addWarningV2(
      'cdk-openapi-stack:tableIndexes',
      `The table was given the indexes ${added.join(', ')}. If it is already deployed without them, define them on it ` +
        'yourself, one per deploy: CloudFormation adds no more than that.',
    );
  }
  return table;
}

/** Only warnings: an imported table may be right, and any table may also hold items that the app writes itself. */
function checkTimeToLive(scope: Construct, table: ITable, { expires }: DataPlan): void {
  const { timeToLiveSpecification } = (table.node.defaultChild ?? {}) as Partial<CfnTable>;
  const ttl = Stack.of(table).resolve(timeToLiveSpecification) as CfnTable.TimeToLiveSpecificationProperty | undefined;
  const attribute = ttl?.enabled ? ttl.attributeName : undefined;
  if (attribute === TTL_ATTRIBUTE) return;
  if (attribute !== undefined) {
    Annotations.of(scope).addWarningV2(
      'cdk-openapi-stack:timeToLive',
      `The table's TTL attribute "${attribute}" will never expire an entity: DynamoDB reads it at the top level of an ` +
        'item, and fields lie under "data". Mark the field with "expires: true" in x-entity, and remove this ' +
        'attribute unless it is for items that you write yourself.',
    );
  }
  if (expires) {
    Annotations.of(scope).addWarningV2(
      'cdk-openapi-stack:noTimeToLive',
      `Expired items stay in the table, and are billed, unless its TTL attribute is "${TTL_ATTRIBUTE}". Set ` +
        'timeToLiveAttribute to that, or acknowledge this warning if the table is imported and has it.',
    );
  }
}

/** Returns false if the table has it already. `TableV2` offers no way to ask beforehand. */
function addIndex(table: Table | TableV2, indexName: string): boolean {
  try {
    table.addGlobalSecondaryIndex({
      indexName,
      partitionKey: stringKey(`${indexName}pk`),
      sortKey: stringKey(`${indexName}sk`),
    });
    return true;
  } catch (error) {
    if (/duplicate/i.test((error as Error).message)) return false;
    throw error;
  }
}

/** Unlike the table's own grants, these hold no Scan and no wildcard. */
export function tableStatements(table: ITable, data: DataPlan, access: TableAccess): PolicyStatement[] {
  const { tableArn, encryptionKey } = table;
  return [
    new PolicyStatement({ actions: access === 'read' ? READ : [...READ, ...WRITE], resources: [tableArn] }),
    new PolicyStatement({
      actions: ['dynamodb:Query'],
      resources: indexNames(data).map((name) => `${tableArn}/index/${name}`),
    }),
    ...(encryptionKey ? [new PolicyStatement({ actions: ['kms:Decrypt'], resources: [encryptionKey.keyArn] })] : []),
  ];
}
