/** @module `migrate`: brings stored items up to the current layout. */
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { DescribeTableCommand, DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { modelFor } from '../codegen/built-in';
import { markFilled } from '../model/layout';
import { migrate, type MigrationReport } from '../store/migrate';
import type { DataModel } from '../store/model';
import { CommandError, type Command, type Invocation } from './command';
import { loadProject, projectFlags } from './project';
import { paint } from './terminal';
import { checkItem } from '../model/layout/misfits';
import type { Layout } from '../model/layout/types';
import { withHistory } from '../store/history';
import type { Expectations } from '../store/migrate/inspect';
import { loadConversions } from './conversions';

const MOST_LINES = 50;
const PROGRESS_EVERY_MS = 2000;
const ONLY_LOCAL =
  'The layout file now says that every table is migrated, and only a local one is. If the app is deployed, undo this ' +
  'change to the file, or lists there will miss items. --keep-layout migrates a table and leaves the file alone.';

export const command: Command = {
  usage: '[spec] --table <name>',
  description:
    'Rewrites stored items, with their index entries, links and unique values, as the spec now has them. Run it after the ' +
    'deploy. It is safe beside live writes, and carries on where an interrupted run stopped.',
  flags: {
    table: { value: 'name', description: 'The table, as the outputs of the stack name it' },
    'dry-run': { description: 'Report what would change, and write nothing' },
    'keep-layout': { description: 'Leave the layout file as it is, since another table is still to be migrated' },
    restart: { description: 'Start from the beginning, not where an interrupted run stopped' },
    json: { description: 'Print the report as JSON' },
    'dynamodb-endpoint': { value: 'url', description: 'Use a DynamoDB-compatible engine instead of AWS' },
    ...projectFlags,
  },
  maxPositionals: 1,
  examples: ['migrate --table Library-Table --dry-run', 'migrate openapi.yaml --table Library-Table'],
  run,
};

async function run(invocation: Invocation): Promise<number> {
  const tableName = invocation.option('table');
  if (tableName === undefined) throw new CommandError('Name the table with --table. The stack has it as an output.', 2);
  const client = connect(invocation.option('dynamodb-endpoint'));
  const { plan, layoutFile, root } = await loadProject(invocation);
  const { layout, migrations } = plan.data;
  const model = withHistory(modelFor(plan), loadConversions(migrations));
  if (model.entities.length === 0) throw new CommandError('The spec has no entities, so there is nothing to migrate.');

  const dryRun = invocation.has('dry-run');
  let report: MigrationReport;
  try {
    // A dry run reads no index, so it can try a conversion before the deploy.
    await checkTable(client, tableName, dryRun ? { entities: [] } : model);
    const restart = invocation.has('restart');
    const checks = { expected: listExpectations(layout), retired: layout.retired };
    report = await migrate(model, { tableName, client, dryRun, restart, ...checks, onProgress: progress(dryRun) });
  } catch (error) {
    if (error instanceof CommandError || !(error instanceof Error)) throw error;
    const { message } = error.cause instanceof Error ? error.cause : error;
    throw new CommandError(`Could not migrate ${tableName}: ${message}\nIt is safe to run the command again.`);
  } finally {
    client.destroy();
  }

  const complete = report.problems.length === 0;
  const isDue = layout.entities.some(({ migrationDue }) => migrationDue);
  const isLast = !dryRun && !invocation.has('keep-layout');
  const marked = complete && isLast && isDue && layoutFile && existsSync(layoutFile) ? layoutFile : undefined;
  if (marked) markFilled(marked, plan.data);
  if (invocation.has('json')) {
    console.log(JSON.stringify({ table: tableName, dryRun, ...report, layoutFile: marked }, undefined, 2));
  } else {
    printReport(report, dryRun);
    if (marked) console.log(`Marked ${relative(root, marked)} as filled. Commit it and deploy again.`);
  }
  if (marked && invocation.has('dynamodb-endpoint'))
    console.error(`${paint('yellow', 'warning', process.stderr)}: ${ONLY_LOCAL}`);
  return complete ? 0 : 1;
}

function listExpectations({ entities }: Layout): Map<string, Expectations> {
  return new Map(
    entities.map((entity) => [entity.name, { parents: entity.parents, check: (item) => checkItem(entity, item) }]),
  );
}

function connect(endpoint: string | undefined): DynamoDBClient {
  // The SDK's notice that its later releases drop Node.js 20 would bury this command's own output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const settings = { maxAttempts: 8, requestHandler: { requestTimeout: 30_000, throwOnRequestTimeout: true } };
  if (endpoint === undefined) return new DynamoDBClient(settings);
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint)) {
    throw new CommandError('--dynamodb-endpoint takes a URL, such as http://127.0.0.1:8000.', 2);
  }
  // Local engines accept any credentials, so nobody should need an AWS profile for one.
  const { AWS_REGION, AWS_ACCESS_KEY_ID, AWS_PROFILE } = process.env;
  const credentials = AWS_ACCESS_KEY_ID || AWS_PROFILE ? undefined : { accessKeyId: 'local', secretAccessKey: 'local' };
  return new DynamoDBClient({ ...settings, endpoint, region: AWS_REGION ?? 'us-east-1', credentials });
}

/** A missing index means that the new code is not deployed either, and the old would undo the migration. */
async function checkTable(client: DynamoDBClient, tableName: string, model: DataModel): Promise<void> {
  const { Table } = await client.send(new DescribeTableCommand({ TableName: tableName })).catch((error: Error) => {
    if (error.name !== 'ResourceNotFoundException') throw error;
    throw new CommandError(`There is no table ${tableName}. Check the name, the AWS profile and the region.`);
  });
  for (const { slot } of model.entities.flatMap(({ indexes }) => indexes).filter((index) => index.slot > 0)) {
    const status = Table?.GlobalSecondaryIndexes?.find(({ IndexName }) => IndexName === `gsi${slot}`)?.IndexStatus;
    if (status === undefined) throw new CommandError(`${tableName} has no index gsi${slot} yet. Deploy first.`);
    if (status !== 'ACTIVE')
      throw new CommandError(`DynamoDB is still building gsi${slot}. Try again when it is done.`);
  }
}

function progress(dryRun: boolean): (report: MigrationReport) => void {
  let shownAt = Date.now();
  return (report) => {
    if (Date.now() - shownAt < PROGRESS_EVERY_MS) return;
    shownAt = Date.now();
    console.error(paint('dim', `${tally(report, dryRun)} so far`, process.stderr));
  };
}

function printReport(report: MigrationReport, dryRun: boolean): void {
  const list = (label: string, lines: readonly string[]): void => {
    for (const line of lines.slice(0, MOST_LINES)) console.log(`${label}: ${line}`);
    if (lines.length > MOST_LINES) console.log(`${label}: ${lines.length - MOST_LINES} more, which --json lists.`);
  };
  list(paint('yellow', 'warning'), report.warnings);
  list(paint('red', 'problem'), report.problems);
  console.log(`${report.resumed ? 'Carried on from an earlier run: ' : ''}${tally(report, dryRun)}.`);
  if (report.problems.length > 0) console.log('Mend what the problems name, then migrate again.');
}

function tally({ checked, changed }: MigrationReport, dryRun: boolean): string {
  return `${checked} ${checked === 1 ? 'item' : 'items'} checked, ${changed} ${dryRun ? 'to update' : 'updated'}`;
}
