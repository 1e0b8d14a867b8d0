/** @module Alarms and a dashboard. */
import {
  aws_cloudwatch as cloudwatch,
  aws_cloudwatch_actions as actions,
  aws_dynamodb as dynamodb,
  Duration,
} from 'aws-cdk-lib';
import type { HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import type { ChangeConsumer } from './changes';
import type { MonitoringSettings } from './settings';
import { idFor, plainText } from './text';

const STORE_CALLS = [
  'GET_ITEM',
  'BATCH_GET_ITEM',
  'QUERY',
  'PUT_ITEM',
  'UPDATE_ITEM',
  'DELETE_ITEM',
  'TRANSACT_GET_ITEMS',
  'TRANSACT_WRITE_ITEMS',
] as const;

const MAX_CHANGE_AGE_MS = 5 * 60_000;

export interface Watched {
  readonly httpApi: HttpApi;
  /** By tag. */
  readonly functions: ReadonlyMap<string, IFunction>;
  readonly table?: dynamodb.ITable;
  readonly changes?: ChangeConsumer;
}

export function countThrottles(
  table: dynamodb.ITable,
  { label, color, ...props }: cloudwatch.MetricOptions = {},
): cloudwatch.MathExpression {
  const operations = STORE_CALLS.map((name) => dynamodb.Operation[name]);
  // Every kind of table gives a sum, though CDK declares less. It would put a label on the terms.
  const sum = table.metricThrottledRequestsForOperations({ ...props, operations }) as cloudwatch.MathExpression;
  return sum.with({ label, color });
}

export function measureChangeAge({ handler }: ChangeConsumer, props?: cloudwatch.MetricOptions): cloudwatch.Metric {
  return handler.metric('IteratorAge', { statistic: 'Maximum', ...props });
}

export function countDeadLetters(changes: ChangeConsumer, props?: cloudwatch.MetricOptions): cloudwatch.Metric {
  return changes.deadLetterQueue.metricApproximateNumberOfMessagesVisible(props);
}

export function addMonitoring(
  service: Construct,
  { httpApi, functions, table, changes }: Watched,
  settings: MonitoringSettings,
): void {
  const scope = new Construct(service, 'Monitoring');
  const period = Duration.minutes(1);

  /** By default it goes off when three of five minutes reach the threshold, so that one stray request wakes nobody. */
  const alarmOn = (
    id: string,
    metric: cloudwatch.IMetric,
    threshold: number,
    alarmDescription: string,
    datapointsToAlarm = 3,
  ): cloudwatch.Alarm => {
    const alarm = new cloudwatch.Alarm(scope, id, {
      metric,
      threshold,
      alarmDescription,
      evaluationPeriods: 5,
      datapointsToAlarm,
      treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
    });
    if (settings.alarmTopic) {
      alarm.addAlarmAction(new actions.SnsAction(settings.alarmTopic));
      alarm.addOkAction(new actions.SnsAction(settings.alarmTopic));
    }
    return alarm;
  };

  const serverErrors = httpApi.metricServerError({ period, statistic: 'Sum' });
  const latency = (statistic: string): cloudwatch.Metric => httpApi.metricLatency({ period, statistic });
  const errors = [...functions].map(([tag, handler]) => ({ tag, metric: handler.metricErrors({ period }) }));
  const throttles = table && countThrottles(table, { period });
  const stream = changes && {
    age: measureChangeAge(changes, { period }),
    deadLetters: countDeadLetters(changes, { period }),
  };

  const slow = (settings.latencyThreshold ?? Duration.seconds(3)).toMilliseconds();
  const alarms = [
    alarmOn('ServerErrors', serverErrors, 1, 'The API answers with 5xx.'),
    alarmOn('Latency', latency('p99'), slow, 'The slowest requests take too long.'),
    ...errors.map(({ tag, metric }) =>
      alarmOn(idFor('Errors', tag), metric, 1, `The function of "${plainText(tag, 200)}" times out or fails to start.`),
    ),
    ...(throttles ? [alarmOn('Throttles', throttles, 1, 'DynamoDB throttles requests.')] : []),
  ];
  if (stream) {
    alarms.push(
      alarmOn('DeadLetters', stream.deadLetters, 1, 'onChange gave up on a change. The stream keeps it for a day.', 1),
      alarmOn('ChangeAge', stream.age, MAX_CHANGE_AGE_MS, 'onChange is more than five minutes behind the table.'),
    );
  }

  const graph = (title: string, left: cloudwatch.IMetric[]): cloudwatch.GraphWidget =>
    new cloudwatch.GraphWidget({ title, left, width: 12 });
  const sum = { period, statistic: 'Sum' };
  new cloudwatch.Dashboard(scope, 'Dashboard', {
    widgets: [
      [new cloudwatch.AlarmStatusWidget({ alarms, width: 24 })],
      [
        graph('Requests', [httpApi.metricCount({ period }), httpApi.metricClientError(sum), serverErrors]),
        graph('Latency', [latency('p50'), latency('p99')]),
      ],
      [
        graph(
          'Function errors',
          errors.map(({ tag, metric }) => metric.with({ label: plainText(tag, 100) })),
        ),
        ...(throttles ? [graph('Table throttles', [throttles])] : []),
      ],
      ...(stream ? [[graph('Age of changes', [stream.age]), graph('Dead letters', [stream.deadLetters])]] : []),
    ],
  });
}
