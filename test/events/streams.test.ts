/** The local event source mapping, with consumers that answer as a test says. */
import { compileFilters } from '../../lib/local/streams/filter';
import { createStream } from '../../lib/local/streams/stream';

const record = { eventName: 'MODIFY', size: 5, tags: ['a', 'b'], none: null, image: { name: { S: 'Cover.PNG' } } };
const name = (rule: unknown) => ({ image: { name: { S: [rule] } } });

test.each<[object, boolean]>([
  [{ eventName: ['INSERT', 'MODIFY'], tags: ['b'], none: [null] }, true],
  [{ eventName: ['MODIFY'], tags: ['c'] }, false],
  [{ $or: [{ eventName: ['INSERT'] }, { size: [{ numeric: ['>', 1, '<=', 5] }] }] }, true],
  [{ size: [{ numeric: ['>', 1, '<', 5] }] }, false],
  [{ old: { name: { S: [{ exists: false }] } } }, true],
  [{ image: [{ exists: true }] }, false],
  [{ absent: [{ 'anything-but': ['x'] }] }, false],
  [{ constructor: [{ exists: true }] }, false],
  [name({ 'anything-but': { prefix: 'Co' } }), false],
  [name({ suffix: '.png' }), false],
  [name({ suffix: { 'equals-ignore-case': '.png' } }), true],
  [name({ wildcard: 'C*.P*' }), true],
  [name({ wildcard: 'Cove..PNG' }), false],
])('the filter %j gives %s', (pattern, expected) => {
  expect(compileFilters([JSON.stringify(pattern)])(record)).toBe(expected);
});

test('a rule that is not known is named', () => {
  expect(() => compileFilters([JSON.stringify(name({ near: 'x' }))])).toThrow('{"near":"x"}');
});

function setUp() {
  const table = { name: 'T', streamArn: '', region: '', keyNames: ['pk'], viewType: 'KEYS_ONLY' };
  let listener: any;
  const stream = createStream({} as any, (_, given) => ((listener = given), () => (listener = undefined)), table);
  const [batches, dead]: string[][] = [[], []];
  const keysOf = (records: any) => records.map(({ dynamodb }: any) => dynamodb.Keys.pk.S).join('');
  const add = (settings: object, answer: (keys: string, records: any[]) => unknown) =>
    stream.add({
      mapping: { id: 'm', table, batchSize: 4, retries: 1, accepts: () => true, ...settings } as any,
      giveUp: ({ records }) => dead.push(keysOf(records)),
      async invoke(event) {
        const { Records } = JSON.parse(event);
        batches.push(keysOf(Records));
        const answered = await answer(keysOf(Records), Records);
        return answered === 'error' ? { error: '' } : { payload: JSON.stringify(answered ?? null) };
      },
    });
  const write = (keys: string) => listener([...keys].map((S) => ({ after: { pk: { S } } })));
  return { stream, batches, dead, add, write, isWatching: () => listener !== undefined };
}

const throwAtC = (keys: string) => (keys.includes('c') ? 'error' : undefined);
const reportC = (keys: string, records: any[]) => ({
  batchItemFailures: keys.includes('c') ? [{ itemIdentifier: records[keys.indexOf('c')].dynamodb.SequenceNumber }] : [],
});

test.each([
  ['an error gives up the whole batch', {}, throwAtC, 'abcd abcd e', 'abcd'],
  ['splitting finds the record', { bisects: true }, throwAtC, 'abcd ab cd c c d e', 'c'],
  ['a report is a checkpoint', { reportsFailures: true }, reportC, 'abcd cd e', 'cd'],
  ['a report counts only if the mapping asks', {}, reportC, 'abcd e', ''],
  [
    'a bad report fails all',
    { reportsFailures: true, batchSize: 9 },
    () => ({ batchItemFailures: [{}] }),
    'abcde abcde',
    'abcde',
  ],
])('%s', async (_, settings, answer, delivered, lost) => {
  const { stream, batches, dead, add, write } = setUp();
  const remove = add(settings, answer);
  write('abcde');
  await stream.catchUp();
  remove();
  expect([batches.join(' '), dead.join(' ')]).toEqual([delivered, lost]);
});

test('a reload hands what is under way to the new function, and doubles nothing else', async () => {
  const { stream, batches, dead, add, write, isWatching } = setUp();
  let kill!: (outcome: string) => void;
  const removeOld = add({ batchSize: 1, retries: 0 }, () => new Promise((resolve) => (kill = resolve)));
  write('ab');
  await new Promise(setImmediate);
  const removeNew = add({ batchSize: 1, retries: 0 }, () => undefined);
  write('c');
  removeOld();
  kill('error');
  await stream.catchUp();
  expect([batches, dead]).toEqual([['a', 'a', 'b', 'c'], []]);
  removeNew();
  expect(isWatching()).toBe(false);
});
