import { execFileSync } from 'node:child_process';
import { bundled, document, taking } from './function';

const names = ['crash', 'event', 'context', 'parse', 'cause', 'odd'];
const spec = {
  ...document(Object.assign({}, ...names.map((name) => taking(name, { type: 'object' })))),
  components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Library-Pass' } } },
};
const { call, file } = bundled(
  spec,
  `{
    crash: () => { throw new TypeError('no shelf'); },
    event: ({ log, event }) => log.info('Got it', { event, again: JSON.stringify(event.headers), copies: 2 }),
    context: (context) => { context.log.debug('All', context); context.log.warn('Body', context.body); },
    parse: ({ event }) => JSON.parse(event.body.slice(9)),
    cause: ({ event, body }) => {
      const cause = Object.assign(new Error('Sent ' + event.headers.authorization + event.cookies + body.password), { request: event });
      throw new HttpError(502, 'The catalogue is down.', { cause: new Error('Posted ' + JSON.stringify(body), { cause }) });
    },
    odd: ({ log }) => {
      const loop = { id: 2n ** 60n };
      loop.self = loop;
      log.error('two\\nlines', { loop, level: 'forged', data: new Uint8Array(3) });
      log.info('Getter', { get broken() { throw new Error(); } });
    },
  }`,
);

const request = {
  body: '{"note":"SECRET-note", "password": "SECRET-password"}',
  headers: { authorization: 'Bearer SECRET-token', 'x-library-pass': 'SECRET-key' },
  cookies: ['session=SECRET-cookie'],
};

test('a crash gives a 500 with the request id, and one log line', async () => {
  const { json, logs } = await call('crash', request);
  expect(json).toEqual({
    title: 'Internal Server Error',
    status: 500,
    detail: 'Something went wrong. The request id is request-1.',
    requestId: 'request-1',
  });
  expect(logs).toMatchObject([
    { level: 'ERROR', requestId: 'request-1', operation: 'crash', error: { name: 'TypeError', message: 'no shelf' } },
  ]);
});

test('the stack points at the source', () => {
  // In a process of its own, because Jest maps stacks itself.
  const event = { routeKey: 'POST /crash', headers: { 'content-type': 'application/json' }, body: '{}' };
  const script = `require(process.argv[1]).handler(${JSON.stringify(event)})`;
  const { stack } = JSON.parse(execFileSync(process.execPath, ['-e', script, file], { encoding: 'utf8' })).error;
  expect(stack).toMatch(/^TypeError: no shelf\n {4}at handlers\/book\.js:3:\d+\n/);
  expect(stack).toContain('at cdk-openapi-stack/lib/runtime/serve.ts:');
});

test.each(['event', 'context', 'parse', 'cause'])(
  'no token, cookie or body reaches the log through %s',
  async (name) => {
    const { logs } = await call(name, request);
    expect(logs).not.toEqual([]);
    expect(JSON.stringify(logs)).not.toContain('SECRET');
  },
);

test('what is harmless stays', async () => {
  expect((await call('event', request)).logs).toMatchObject([
    { level: 'INFO', message: 'Got it', copies: 2, event: { routeKey: 'POST /event' } },
  ]);
  expect((await call('parse', request)).logs[0].error.message).toBe('The text is not valid JSON');
  const { text, logs } = await call('cause', request);
  expect(logs).toMatchObject([{ error: { cause: { message: 'Posted [redacted]', cause: { name: 'Error' } } } }]);
  expect(text).not.toContain('Posted');
});

test('no value breaks a line, forges a field or fails the request', async () => {
  const { status, logs } = await call('odd', request);
  expect(status).toBe(200);
  expect(logs).toMatchObject([
    { level: 'ERROR', message: 'two\nlines', data: '[3 bytes]', loop: { id: 2 ** 60 } },
    { level: 'INFO' },
  ]);
});
