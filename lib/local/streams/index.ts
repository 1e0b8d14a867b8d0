/** @module Runs the template's event source mappings on the streams of its tables. */
import type { Database } from '../database/protocol';
import type { Functions } from '../lambda/functions';
import type { Resource } from '../template/resources';
import type { DeadLetter } from './deliver';
import { findMappings } from './mappings';
import { observe, type Observed } from './observe';
import type { StreamRecord } from './records';
import { createStream, type Stream } from './stream';

export type { DeadLetter };

/** How many times in a row changes may cause others, before `settled` takes them for a loop. */
const MAX_ROUNDS = 300;

const KINDS = { INSERT: 'create', MODIFY: 'update', REMOVE: 'delete' } as const;

export interface Streams {
  /** What functions must write through, for their changes to be seen. */
  readonly database: Database;
  readonly deadLetters: readonly DeadLetter[];
  start(functions: Functions): void;
  settled(): Promise<void>;
  stop(): void;
}

/** Streams outlast a deployment, so that a reload neither loses nor doubles a change. */
const kept = new WeakMap<Database, { observed: Observed; streams: Map<string, Stream> }>();

export function prepareStreams(resources: readonly Resource[], engine: Database, log: (line: string) => void): Streams {
  const mappings = findMappings(resources);
  const { observed, streams } = kept.get(engine) ?? {
    observed: isWatchable(engine) ? engine : observe(engine),
    streams: new Map<string, Stream>(),
  };
  kept.set(engine, { observed, streams });
  const deadLetters: DeadLetter[] = [];
  const removers: (() => void)[] = [];

  function giveUp(letter: DeadLetter): void {
    deadLetters.push(letter);
    const { records, attempts, destination } = letter;
    const fate = destination === undefined ? 'drop it' : 'report it to the dead-letter queue';
    for (const record of records) {
      const message = `Gave up on the ${describe(record)} after ${attempts} tries. AWS would ${fate}.`;
      log(JSON.stringify({ timestamp: new Date().toISOString(), level: 'ERROR', message }));
    }
  }

  return {
    database: observed,
    deadLetters,
    start(functions) {
      for (const mapping of mappings) {
        const { table, functionArn } = mapping;
        const stream = streams.get(table.name) ?? createStream(observed, observed.watch, table);
        streams.set(table.name, stream);
        removers.push(
          stream.add({ mapping, giveUp, invoke: (event) => functions.invoke(functionArn, undefined, event) }),
        );
      }
    },
    async settled() {
      for (let round = 0; removers.length > 0; round++) {
        await Promise.all([...streams.values()].map((stream) => stream.catchUp()));
        const [pending] = [...streams.values()].flatMap((stream) => stream.findPending() ?? []);
        if (pending === undefined) return;
        if (round < MAX_ROUNDS) continue;
        throw new Error(
          `Changes have caused others ${MAX_ROUNDS} times in a row, lately the ${describe(pending)}. ` +
            'An onChange that writes must come to a point where it changes nothing.',
        );
      }
    },
    stop() {
      for (const remove of removers.splice(0)) remove();
    },
  };
}

function isWatchable(database: Database): database is Observed {
  return 'watch' in database;
}

/** In the words of `onChange`: the item `Book#7` is Book 7. */
function describe({ eventName, dynamodb }: StreamRecord): string {
  const [key] = Object.values(dynamodb.Keys);
  const item = dynamodb.Keys.sk?.S === 'item' ? key?.S?.replace('#', ' ') : (key?.S ?? key?.N ?? key?.B);
  return `${KINDS[eventName]} of ${item}`;
}
