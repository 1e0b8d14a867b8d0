/** @module One run of `dev`, from taking the port to Ctrl-C. */
import { SKIP_MINIFY } from '../../constructs/bundle';
import { SERVER_OPTIONS } from '../../local/gateway';
import { listen, type LoopbackServer, type Responder } from '../../local/loopback';
import { CommandError, type Invocation } from '../command';
import { PROGRAM } from '../help';
import { banner, describeReady } from './banner';
import { synthesize } from './build';
import { chooseDataFolder, openBuildFolders } from './folders';
import type { DevOptions } from './options';
import { createOutput } from './output';
import { startReloader, type Reloader } from './reloader';
import { openState } from './state';
import { hintAtSuggestions } from './suggestions';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Under `npm start` one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 500;
const PARENT_POLL_MS = 250;

/** Resolves once a signal has stopped everything. */
export async function runSession(invocation: Invocation, options: DevOptions): Promise<void> {
  const closers: (() => Promise<void>)[] = [];
  let interrupted = false;
  const signalled = Promise.race([firstSignal(), scriptEnded()]);
  void signalled.then(() => (interrupted = true));

  try {
    let open = (_reloader: Reloader): void => {};
    const opened = new Promise<Reloader>((resolve) => (open = resolve));
    // First, so that a busy port is reported at once and before anything is reset. Early requests wait.
    const server = await takePort(options, async (request, response) => {
      const reloader = await opened;
      const served = await reloader.latest();
      await served.respond(request, response);
    });
    closers.push(server.close);
    const output = createOutput(options.json ? process.stderr : process.stdout);
    const builds = openBuildFolders();
    closers.push(builds.close);
    if (options.inspectPort !== undefined) process.env[SKIP_MINIFY] = 'true';
    // Only a synth tells which service is meant, and so whose data to open.
    const first = { started: Date.now(), build: await synthesize(invocation, builds.create()) };
    if (interrupted) return;
    const state = await openState(chooseDataFolder(invocation, first.build), builds, options, output);
    closers.push(state.close);
    void signalled.then(state.interrupt);
    const reloader = await startReloader(invocation, first, state, output);
    closers.push(reloader.stop);

    const served = await reloader.latest();
    const ready = describeReady(server.url, served, state);
    if (!interrupted) console.log(options.json ? JSON.stringify(ready) : banner(served.build.plan, ready));
    open(reloader);
    if (!invocation.has('suggest')) closers.push(hintAtSuggestions(served.build, (hint) => output.notices([hint])));
    await signalled;
  } catch (error) {
    // Ctrl-C reaches the app's process too, and makes its synth fail.
    if (!interrupted) throw error;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}

/** A later signal ends the process at once. */
function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    const heard = (): void => {
      resolve();
      setTimeout(() => SIGNALS.forEach((signal) => process.off(signal, heard)), ECHO_MS).unref();
    };
    for (const signal of SIGNALS) process.on(signal, heard);
  });
}

/**
 * npm and npx pass a signal on to the shell that they run us in, and some shells die of it without passing it further.
 * A script that puts us in the background with `&` means us to outlive it.
 */
function scriptEnded(): Promise<void> {
  const { ppid, env } = process;
  const script = env.npm_lifecycle_script ?? '';
  return new Promise((resolve) => {
    if (!script.includes(PROGRAM) || /(?<![&>])&(?![&>])/.test(script)) return;
    setInterval(() => process.ppid !== ppid && resolve(), PARENT_POLL_MS).unref();
  });
}

async function takePort({ port, host }: DevOptions, respond: Responder): Promise<LoopbackServer> {
  try {
    return await listen(port, respond, { ...SERVER_OPTIONS, host });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRNOTAVAIL') throw new CommandError(`${host} is not an address of this computer.`);
    const reason = code === 'EADDRINUSE' ? 'is already in use' : `cannot be used (${code})`;
    throw new CommandError(`Port ${port} ${reason}. Choose another with --port, or give --port 0 for any free one.`);
  }
}
