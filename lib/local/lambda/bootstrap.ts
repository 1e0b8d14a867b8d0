/** @module The start of an instance's process. */
import { serveIssuerKeys } from './issuer-keys';
import { batched, type InstanceMessage, type InstanceSetup, type PoolMessage } from './messages';
import { captureOutput, loadFunction, takeChannel } from './runtime';
import { openStoreChannel } from '../database/channel';

const post = takeChannel<InstanceMessage[]>();
/** Not for output, a crash or a handler's result, after which the process may end. */
const sendSoon = batched(post);

async function start(setup: InstanceSetup): Promise<void> {
  serveIssuerKeys(setup.keys);
  const takeAnswer = setup.hasStoreChannel ? openStoreChannel(sendSoon) : undefined;
  onMessage((message) => 'status' in message && takeAnswer?.(message));
  const invoke = await loadFunction(setup);
  let running = 0;
  onMessage(async (message) => {
    if (!('event' in message)) return;
    running++;
    const done = { kind: 'done', job: message.job, outcome: await invoke(message.event) } as const;
    if (--running > 0) sendSoon(done);
    else post([done]);
  });
  sendSoon({ kind: 'ready' });
}

function onMessage(take: (message: PoolMessage) => unknown): void {
  process.on('message', (messages: PoolMessage[]) => messages.forEach(take));
}

process.setSourceMapsEnabled(true);
captureOutput((text) => post([{ kind: 'output', text }]));
process.on('uncaughtException', (error: Error | undefined) => {
  post([{ kind: 'crashed', error: error?.stack ?? String(error) }], () => process.exit(1));
});
// Ctrl-C reaches every process of a terminal. The pool decides when an instance ends.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
process.once('message', (setup: InstanceSetup) => void start(setup));
