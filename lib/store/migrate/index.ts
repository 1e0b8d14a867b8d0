/** @module Brings every stored item up to a model. It scans the table. */
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { rethrow } from '../failures';
import { ENTITY_SORT_KEY, type Address, type Id } from '../keys';
import type { DataModel } from '../model';
import type { StoreContext, Table } from '../context';
import { getClient } from '../table';
import { readBookmark, removeBookmark, writeBookmark } from './bookmark';
import type { Expectations } from './inspect';
import { repair } from './repair';

const PAGE_SIZE = 200;
/** Modest, to leave the table's capacity to live requests. */
const WORKERS = 8;

export interface MigrateOptions extends Table {
  /** Report what would change, and write nothing. */
  readonly dryRun?: boolean;
  /** Start from the beginning, even if an earlier run stopped part of the way. */
  readonly restart?: boolean;
  /** By the entity's name. */
  readonly expected?: ReadonlyMap<string, Expectations>;
  /** The keys of former entities whose items were given up. */
  readonly retired?: readonly string[];
  /** Called after each page of the scan. */
  readonly onProgress?: (report: MigrationReport) => void;
}

export interface MigrationReport {
  /** Whether it carried on from an earlier run. The counts are of this run alone. */
  resumed: boolean;
  checked: number;
  changed: number;
  /** The migration is complete only without any. */
  readonly problems: string[];
  readonly warnings: string[];
}

/** Each row is rewritten under the same conditions as any write, so this is safe beside live traffic, and to repeat. */
export async function migrate(model: DataModel, options: MigrateOptions): Promise<MigrationReport> {
  const { tableName, client, dryRun, restart, onProgress } = options;
  const context: StoreContext = { model, tableName, client, unrestricted: true };
  const entities = new Map(model.entities.map((entity) => [entity.key, entity]));
  const dryRunClaims = dryRun ? new Map<Address, Id>() : undefined;
  const ignored = new Set(options.retired);
  let after = restart ? undefined : await readBookmark(context);
  const report: MigrationReport = { resumed: after !== undefined, checked: 0, changed: 0, problems: [], warnings: [] };

  do {
    const scan = { TableName: tableName, ConsistentRead: true, Limit: PAGE_SIZE, ExclusiveStartKey: after };
    const { Items = [], LastEvaluatedKey } = await getClient(context).send(new ScanCommand(scan)).catch(rethrow);
    const rows = Items.filter((item) => item.sk?.S === ENTITY_SORT_KEY && item.v && item.data).flatMap((item) => {
      const key = item.type?.S ?? '';
      const entity = entities.get(key);
      if (entity) return [{ entity, item }];
      if (!ignored.has(key)) report.problems.push(describeStranded(key));
      ignored.add(key);
      return [];
    });
    const workers = Array.from({ length: WORKERS }, async () => {
      for (let row = rows.shift(); row; row = rows.shift()) {
        const expected = options.expected?.get(row.entity.name);
        const { changed, problems, warnings } = await repair(context, row.entity, row.item, { expected, dryRunClaims });
        report.checked++;
        if (changed) report.changed++;
        report.problems.push(...problems);
        report.warnings.push(...warnings);
      }
    });
    // Nothing may still be writing once the caller hears of a failure.
    await Promise.allSettled(workers);
    await Promise.all(workers);

    after = LastEvaluatedKey;
    // The bookmark never passes a problem, or the next run would call the migration complete without seeing it.
    if (after && !dryRun && report.problems.length === 0) await writeBookmark(context, after);
    onProgress?.(report);
  } while (after);

  if (!dryRun) await removeBookmark(context);
  return report;
}

function describeStranded(key: string): string {
  return (
    `The table holds items of ${key}, which is no entity of the spec. If it was renamed, give the entity ` +
    `x-entity.name: ${key}. To give them up, run "cdk-openapi-stack layout --accept ${key}".`
  );
}
