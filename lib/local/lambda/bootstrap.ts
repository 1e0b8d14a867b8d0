/** @module The start of an instance's process. */
import { serveIssuerKeys } from './issuer-keys';
import type { InstanceMessage, InstanceSetup } from './messages';
import { captureOutput, loadFunction, takeChannel } from './runtime';
import { openStoreChannel, type StoreAnswer } from '../database/channel';

const send = takeChannel<InstanceMessage>();

async function start(setup: InstanceSetup): Promise<void> {
  serveIssuerKeys(setup.keys);
  const takeAnswer = setup.hasStoreChannel ? openStoreChannel(send) : undefined;
  process.on('message', (message: string | StoreAnswer) => typeof message !== 'string' && takeAnswer?.(message));
  const invoke = await loadFunction(setup);
  process.on('message', async (event: string | StoreAnswer) => {
    if (typeof event === 'string') send({ kind: 'done', outcome: await invoke(event) });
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
