import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { OpenApiService } from 'cdk-openapi-stack';
import { readSpec } from '../../lib/spec/read';
import { newApp, serve } from '../support/serve';
import { petStoreSpec, specWith } from '../support/specs';
import { propertiesOf, quickStack } from '../support/template';

test('a custom domain gets a certificate, a mapping and a record', () => {
  const stack = new Stack(newApp({ bundle: false }), 'Own');
  const hostedZone = HostedZone.fromHostedZoneAttributes(stack, 'Zone', {
    hostedZoneId: 'Z1',
    zoneName: 'example.com',
  });
  const service = new OpenApiService(stack, 'Service', {
    spec: petStoreSpec(),
    basePath: '/v1',
    domain: { domainName: 'api.example.com', hostedZone },
  });
  expect(service.apiUrl).toBe('https://api.example.com/v1');
  expect(propertiesOf(stack, 'CertificateManager::Certificate')).toMatchObject([{ DomainName: 'api.example.com' }]);
  expect(propertiesOf(stack, 'ApiGatewayV2::ApiMapping')).toMatchObject([{ Stage: '$default' }]);
  expect(propertiesOf(stack, 'Route53::RecordSet')).toMatchObject([{ Name: 'api.example.com.', Type: 'A' }]);
  expect(() => quickStack(petStoreSpec(), { domain: { domainName: 'api.example.com' } })).toThrow(
    'domain needs a certificate',
  );
});

test('monitoring watches the API, each function and the table', () => {
  const stack = new Stack(newApp({ bundle: false }), 'Own');
  new OpenApiService(stack, 'Service', { spec: petStoreSpec(), monitoring: { alarmTopic: new Topic(stack, 'Topic') } });
  const alarms = propertiesOf(stack, 'CloudWatch::Alarm');
  expect(alarms.map((alarm) => alarm.MetricName ?? alarm.Metrics[1].MetricStat.Metric.MetricName).sort()).toEqual([
    '5xx',
    'Errors',
    'Errors',
    'Errors',
    'Errors',
    'Latency',
    'ThrottledRequests',
  ]);
  expect(alarms.every((alarm) => alarm.AlarmActions.length === 1)).toBe(true);
  Template.fromStack(stack).resourceCountIs('AWS::CloudWatch::Dashboard', 1);
});

test("CORS allows the spec's methods and headers", () => {
  const spec = specWith({
    'PUT /a': {
      parameters: [{ name: 'X-Trace', in: 'header', schema: { type: 'string' } }],
      responses: { 200: { description: 'OK', headers: { 'X-Total': { schema: { type: 'integer' } } } } },
    },
  });
  expect(
    propertiesOf(quickStack(spec, { cors: { allowOrigins: ['https://app.example.com'] } }), 'ApiGatewayV2::Api')[0]
      .CorsConfiguration,
  ).toEqual({
    AllowOrigins: ['https://app.example.com'],
    AllowMethods: ['PUT'],
    AllowHeaders: ['authorization', 'content-type', 'if-match', 'if-none-match', 'x-trace'],
    ExposeHeaders: ['etag', 'link', 'location', 'retry-after', 'x-total'],
    MaxAge: 3600,
  });
  expect(() => quickStack(spec, { cors: { allowOrigins: [] } })).toThrow('cors needs allowOrigins');
  expect(() => quickStack(spec, { throttle: { rateLimit: 0, burstLimit: 1 } })).toThrow('above 0');
});

test('docsPath publishes the spec, without our settings, and the UI', async () => {
  const spec = specWith(
    { 'GET /a/': { operationId: 'getA', 'x-groups': ['auditors'] }, 'GET /b': { operationId: 'getB' } },
    {
      info: { title: '</title><script>alert(1)</script>', version: '1' },
      servers: [{ url: 'https://old.example.com' }],
      components: {
        schemas: { Note: { 'x-entity': false, type: 'object', properties: { 'x-action': { type: 'string' } } } },
      },
    },
  );
  const api = await serve(spec, { basePath: '/v1', docsPath: '/docs' });
  try {
    const origin = new URL(api.url).origin;
    const page = await (await fetch(`${origin}/v1/docs`)).text();
    expect(page).not.toContain('<script>alert');
    const links = [...page.matchAll(/(?:src|href)="(\/.*?)"/g)].map(([, link]) => link);
    expect(
      await Promise.all(links.map(async (link) => (await (await fetch(origin + link)).text()).length > 50)),
    ).toEqual([true, true, true]);

    const published: any = await (await fetch(`${origin}/v1/docs/openapi.json`)).json();
    expect(JSON.stringify(published)).not.toMatch(/auditors|x-entity|old\.example/);
    expect(published.components.schemas.Note.properties).toHaveProperty(['x-action']);
    expect(published.servers).toEqual([{ url: '/v1' }]);
    expect(readSpec(published).operations.map(({ path, security }) => [path, security!.length])).toEqual([
      ['/a', 1],
      ['/b', 0],
    ]);
  } finally {
    await api.stop();
  }
  expect(() => quickStack(spec, { docsPath: '/b' })).toThrow('which the spec uses');
});
