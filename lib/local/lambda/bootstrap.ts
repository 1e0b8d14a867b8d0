/** @module The start of an instance's process. */
import { serveIssuerKeys } from './issuer-keys';
import type { InstanceMessage, InstanceSetup, PoolMessage } from './messages';
import { captureOutput, loadFunction, takeChannel } from './runtime';
import { openStoreChannel } from '../database/channel';

const send = takeChannel<InstanceMessage>();

async function start(setup: InstanceSetup): Promise<void> {
  serveIssuerKeys(setup.keys);
  const takeAnswer = setup.hasStoreChannel ? openStoreChannel(send) : undefined;
  process.on('message', (message: PoolMessage) => 'status' in message && takeAnswer?.(message));
  const invoke = await loadFunction(setup);
  process.on('message', async (message: PoolMessage) => {
    if ('event' in message) send({ kind: 'done', job: message.job, outcome: await invoke(message.event) });
  });
  send({ kind: 'ready' });
}

process.setSourceMapsEnabled(true);
captureOutput((text) => send({ kind: 'output', text }));
process.on('uncaughtException', (error: Error | undefined) => {
  send({ kind: 'crashed', error: error?.stack ?? String(error) }, () => process.exit(1));
});
// Ctrl-C reaches every process of a terminal. The pool decides when an instance ends.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
process.once('message', (setup: InstanceSetup) => void start(setup));
