/** What `onChange`, the middleware and the metrics put in a template, and the types that are generated for them. */
import { join } from 'node:path';
import { Duration, Stack, Stage } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { AttributeType, StreamViewType, Table, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { OpenApiService, OpenApiStack } from 'cdk-openapi-stack';
import { generate } from '../../lib/codegen/generate';
import { compile, readInputs } from '../../lib/constructs/compile';
import { typeCheck } from '../../scripts/type-check';
import { newApp, type Options } from '../support/serve';
import { actionsOf, propertiesOf, quickStack, warningsOf } from '../support/template';
import { entities, handlers, writeApp } from './app';

const { spec, options } = writeApp();
const resourcesOf = (stack: Stack): Record<string, any> => Template.fromStack(stack).toJSON().Resources;
const stackWith = (files: Record<string, string>, props: Options = {}) =>
  quickStack(spec, { ...writeApp(files).options, ...props });
const ON_CHANGE = { 'entities/Note.ts': 'export const onChange = () => {};' };

test('onChange adds a stream to the table, and changes nothing else that is there', () => {
  const [without, added] = [resourcesOf(quickStack(spec)), resourcesOf(stackWith(ON_CHANGE))];
  expect(JSON.stringify(without)).not.toMatch(/StreamSpecification|EventSourceMapping|SQS/);
  const table = Object.values(without).find(({ Type }) => Type === 'AWS::DynamoDB::Table');
  table.Properties.StreamSpecification = { StreamViewType: 'NEW_AND_OLD_IMAGES' };
  expect(Object.fromEntries(Object.keys(without).map((id) => [id, added[id]]))).toEqual(without);
  expect(Object.keys(added).length - Object.keys(without).length).toBe(7);
});

test('the mapping is bounded, filtered and has a dead-letter queue; monitoring watches it', () => {
  const stack = stackWith(ON_CHANGE, { monitoring: true });
  const filter = (image: string) => ({
    Pattern: JSON.stringify({ dynamodb: { Keys: { sk: { S: ['item'] } }, [image]: { type: { S: ['Note'] } } } }),
  });
  expect(propertiesOf(stack, 'Lambda::EventSourceMapping')).toMatchObject([
    {
      ...{ BatchSize: 10, MaximumRetryAttempts: 10, StartingPosition: 'TRIM_HORIZON' },
      ...{ BisectBatchOnFunctionError: true, FunctionResponseTypes: ['ReportBatchItemFailures'] },
      FilterCriteria: { Filters: [filter('NewImage'), filter('OldImage')] },
      DestinationConfig: { OnFailure: { Destination: stack.resolve(stack.service.deadLetterQueue!.queueArn) } },
    },
  ]);
  const alarms = propertiesOf(stack, 'CloudWatch::Alarm').filter(({ AlarmDescription }) =>
    /onChange/.test(AlarmDescription),
  );
  expect(alarms).toMatchObject([
    { MetricName: 'ApproximateNumberOfMessagesVisible', Threshold: 1, DatapointsToAlarm: 1 },
    { MetricName: 'IteratorAge', Statistic: 'Maximum', Threshold: 300_000 },
  ]);
});

test('its function takes settings, grants and a queue of your own', () => {
  const app = newApp({ bundle: false });
  const stack = new Stack(app, 'Test');
  const service = new OpenApiService(stack, 'Service', {
    ...{ spec, ...writeApp(ON_CHANGE).options },
    functionDefaults: { environment: { A: '1' }, memorySize: 256 },
    onChange: { environment: { B: '2' }, tableAccess: 'read', batchSize: 1, deadLetterQueue: new Queue(stack, 'Own') },
  });
  new Topic(stack, 'News').grantPublish(service.functionForChanges());
  expect(propertiesOf(stack, 'Lambda::Function').at(-1)).toMatchObject({
    ...{ MemorySize: 256, Timeout: 60 },
    Environment: { Variables: { A: '1', B: '2', TABLE_NAME: expect.anything() } },
  });
  expect(propertiesOf(stack, 'SQS::Queue')).toHaveLength(1);
  const actions = actionsOf(stack, 'OnChange');
  expect(actions).toEqual(
    expect.arrayContaining(['sns:Publish', 'sqs:SendMessage', 'dynamodb:GetRecords', 'dynamodb:Query']),
  );
  expect(actions).not.toContain('dynamodb:PutItem');
});

test('a table of your own must have a stream with both images', () => {
  const keys = {
    partitionKey: { name: 'pk', type: AttributeType.STRING },
    sortKey: { name: 'sk', type: AttributeType.STRING },
  };
  const tableArn = 'arn:aws:dynamodb:us-east-1:123456789012:table/T';
  const using = (make: (stack: Stack) => any) => () => {
    const stack = new Stack(newApp({ bundle: false }), 'Test');
    new OpenApiService(stack, 'Service', { spec, ...options, table: make(stack) });
  };
  const { NEW_IMAGE, NEW_AND_OLD_IMAGES } = StreamViewType;
  expect(using((stack) => new Table(stack, 'T', { ...keys, stream: NEW_IMAGE }))).toThrow('Set its stream');
  expect(using((stack) => new TableV2(stack, 'T', keys))).toThrow('Set its stream');
  expect(using((stack) => Table.fromTableArn(stack, 'T', tableArn))).toThrow('with its tableStreamArn');
  using((stack) => new TableV2(stack, 'T', { ...keys, dynamoStream: NEW_AND_OLD_IMAGES }))();
  using((stack) => Table.fromTableAttributes(stack, 'T', { tableArn, tableStreamArn: `${tableArn}/stream/1` }))();
});

test('a move into a Stage keeps every logical ID', () => {
  const props = { spec, ...writeApp(ON_CHANGE).options };
  const staged = new OpenApiStack(new Stage(newApp({ bundle: false }), 'Production'), 'Test', props);
  expect(Object.keys(resourcesOf(staged))).toEqual(Object.keys(resourcesOf(stackWith(ON_CHANGE))));
});

test('a FIFO queue and an empty batch are refused', () => {
  expect(() => stackWith(ON_CHANGE, { onChange: { batchSize: 0 } })).toThrow('from 1 to 10,000');
  const deadLetterQueue = new Queue(new Stack(), 'Queue', { fifo: true });
  expect(() => stackWith(ON_CHANGE, { onChange: { deadLetterQueue } })).toThrow('must be a standard queue');
});

test('asking for the function of changes where there is none is an error', () => {
  const { service } = quickStack(spec);
  expect(service.deadLetterQueue).toBeUndefined();
  expect(() => service.functionForChanges()).toThrow('exports onChange');
  expect(() => service.metricDeadLetters()).toThrow('exports onChange');
  expect(() => quickStack(spec, { onChange: {} })).toThrow('The onChange prop is set');
});

test('metrics name this API, and take options', () => {
  const { service, httpApi } = stackWith(ON_CHANGE);
  const period = Duration.minutes(1);
  const metrics = [
    ...[service.metricCount(), service.metricClientError(), service.metricServerError({ period })],
    ...[service.metricLatency({ statistic: 'p99' }), service.metricIntegrationLatency(), service.metricDataProcessed()],
    service.metric('Count'),
  ];
  expect(metrics.map((one) => `${one.metricName} ${one.statistic} ${one.period.toMinutes()}`)).toEqual([
    ...['Count SampleCount 5', '4xx Sum 5', '5xx Sum 1', 'Latency p99 5', 'IntegrationLatency Average 5'],
    ...['DataProcessed Sum 5', 'Count Average 5'],
  ]);
  for (const { dimensions } of metrics) expect(dimensions).toEqual({ ApiId: httpApi.apiId });
  expect(service.metricChangeAge({ period }).period).toBe(period);

  const throttles = service.metricTableThrottles({ period, label: 'Throttled' });
  expect([throttles.label, throttles.period]).toEqual(['Throttled', period]);
  expect(service.metricTableThrottles().label).toMatch(/throttled/i);
  throttles.createAlarm(service, 'Throttles', { threshold: 1, evaluationPeriods: 1 });
  const [{ Metrics }] = propertiesOf(Stack.of(service), 'CloudWatch::Alarm');
  expect(Metrics.flatMap(({ Label }: any) => Label ?? [])).toEqual(['Throttled']);
});

describe('a middleware', () => {
  const withMiddleware = (source: string, props?: Options) => stackWith({ 'handlers/_middleware.ts': source }, props);

  test('opens the table to every function only if it names the store', () => {
    const plain = "import 'some-logger'; export const middleware = ({ next }) => next('no-store');";
    const storing = 'export const middleware = ({ store }) => store;';
    expect(actionsOf(withMiddleware(plain), 'misc').join()).not.toContain('dynamodb');
    expect(actionsOf(withMiddleware(storing), 'misc')).toContain('dynamodb:PutItem');
    const reading = actionsOf(withMiddleware(storing, { functions: { misc: { tableAccess: 'read' } } }), 'misc');
    expect(reading.filter((action) => /GetItem|PutItem/.test(action))).toEqual([
      'dynamodb:BatchGetItem',
      'dynamodb:GetItem',
    ]);
  });

  test('does not go unnoticed under another name', () => {
    expect(() => withMiddleware('export default () => {};')).toThrow('by the name "middleware"');
    expect(warningsOf(stackWith({ 'handlers/middleware.ts': 'export const middleware = 1;' }))).toContain(
      'name it _middleware.ts',
    );
  });
});

test('the generated types check onChange, the middleware, the decoder and a test, with no cast', () => {
  const generated = [...generate(compile(readInputs({ spec, ...options })).plan)];
  const usage = `
    import type { HandlerOptions, LocalHandlers } from '../lib/testing/types';
    import type { DeadLetter } from '../lib/local/streams/deliver';
    import type { Handlers, Middleware, OnChange } from './generated/index.js';
    import { decodeChanges } from './generated/store.js';
    const is = <T>(value: T) => value;

    export const a: OnChange<'Post'> = ({ before, after }) => is<string>(after ? after.title : before.title);
    export const b: OnChange<'Post'> = ({ after }) => after.title; // wrong
    export const c: OnChange<'Hold'> = ({ id }) => is<number>(id); // wrong
    export const d: Middleware = ({ operation, user, next }) => (operation === 'like' && is<string>(user.sub), next());
    export const e: Middleware = ({ user, next }) => (user.sub, next()); // wrong
    export const f: Middleware = ({ operation, next }) => (operation === 'lkie' ? next() : next()); // wrong
    export const g: Middleware = ({ operation, next }) => (operation === 'addPost' ? next({ body: {} }) : next()); // wrong
    export const h: Middleware = async ({ next }) => void (await next()); // wrong
    export const i = ({ records }: DeadLetter) => records.flatMap((record) => decodeChanges(record));
    for (const change of decodeChanges({})) {
      if (change.entity === 'Note' && change.kind === 'create') is<string>(change.after.text);
      if (change.entity === 'Note') change.after?.title; // wrong
    }
    export async function test(app: LocalHandlers<Handlers>) {
      is<HandlerOptions<Handlers>>({ spec: '', handlers: { countNotes: ({ user }) => ({ total: user.groups.length }) } });
      is<number>((await app.call('countNotes', { user: { sub: 'ann' } })).total);
      is<string>((await app.call('getPost', { params: { id: 1 } })).title);
      is<string | undefined>((await app.storeFor({ sub: 'ann' }).Note.get(1))?.text);
      await app.call('crash');
      await app.call('countNotes'); // wrong
      await app.call('crash', { user: { sub: 'ann' } }); // wrong
      await app.call('getPost', { params: { id: '1' } }); // wrong
      await app.call('addPost', {}); // wrong
      await app.store.Post.create({}); // wrong
    }`.replace(/^.* \/\/ wrong$/gm, '// @ts-expect-error\n$&');
  const files = [
    ...generated.map(([name, text]) => [`generated/${name}`, text] as const),
    ['usage.ts', usage] as const,
  ];
  const paths = { 'cdk-openapi-stack/*': [join(__dirname, '../../lib/*/index.ts')] };
  const sources = new Map([...files, ...Object.entries({ ...entities, ...handlers })]);
  expect(typeCheck(sources, { paths, types: ['node'] })).toEqual([]);
});
