/** Does what a page of the manual tells its reader to do, in an empty folder. */
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { devNull } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { isMap, isScalar, parseDocument, type YAMLMap } from 'yaml';
import { folderWith } from './serve';

const ROOT = join(__dirname, '../..');
const run = promisify(execFile);

export interface Block {
  language: string;
  text: string;
}

export const blocksOf = (page: string): Block[] =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, text]) => ({
    language,
    text,
  }));

/** Builds the package, and gives a node_modules that has it beside this checkout's own dependencies. */
export async function installPackage(): Promise<string> {
  const modules = join(folderWith(), 'node_modules');
  const own = join(modules, 'cdk-openapi-stack');
  for (const name of ['package.json', 'bin/cdk-openapi-stack.js', 'lib', 'schema']) {
    cpSync(join(ROOT, name), join(own, name), { recursive: true });
  }
  const tsc = require.resolve('typescript/bin/tsc');
  await run(process.execPath, [tsc, '-p', join(ROOT, 'tsconfig.build.json'), '--outDir', join(own, 'dist')]);
  const link = (name: string) => symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  readdirSync(join(ROOT, 'node_modules'))
    .filter((name) => !name.startsWith('.') && name !== 'cdk-openapi-stack')
    .forEach(link);
  mkdirSync(join(modules, '.bin'));
  for (const name of ['cdk', 'jest', 'tsc']) link(`.bin/${name}`);
  symlinkSync(join(own, 'bin/cdk-openapi-stack.js'), join(modules, '.bin/cdk-openapi-stack'));
  return modules;
}

/**
 * A block whose first line names a file writes it, adds to it or, as a diff, changes it. A shell block is run, and a
 * comment line in it is the output of the command above, with … for any text. Nothing is installed from a registry,
 * `dev` takes a free port, and the CDK gets no credentials, so all of it stays on loopback.
 */
export async function startReader(modules: string) {
  const folder = folderWith();
  const port = await findFreePort();
  let env: NodeJS.ProcessEnv = {
    PATH: [join(modules, '.bin'), process.env.PATH].join(delimiter),
    HOME: folderWith(),
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  let dev: ChildProcess | undefined;
  let devOutput = '';

  async function stop(): Promise<void> {
    const running = dev;
    dev = undefined;
    if (running?.exitCode !== null) return;
    process.kill(-running.pid!, 'SIGINT');
    const timer = setTimeout(() => process.kill(-running.pid!, 'SIGKILL'), 20_000);
    await once(running, 'close').finally(() => clearTimeout(timer));
  }

  async function startDev(command: string): Promise<void> {
    await stop();
    devOutput = '';
    const line = `${command}${/^npm run dev$/.test(command) ? ' --' : ''} --port ${port}`;
    dev = spawn('sh', ['-c', line], { cwd: folder, env, detached: true });
    for (const stream of [dev.stdout, dev.stderr]) stream!.on('data', (chunk) => (devOutput += chunk));
    await printed(/is ready/);
  }

  /** Waits for output of `dev` that matches, and consumes it. */
  async function printed(pattern: RegExp): Promise<void> {
    for (const deadline = Date.now() + 90_000; !pattern.test(devOutput); await sleep(20)) {
      if (dev?.exitCode !== null || Date.now() > deadline) throw new Error(`No ${pattern} in:\n${devOutput}`);
    }
    devOutput = '';
  }

  async function runLine(line: string): Promise<string> {
    if (line === 'npm install') return (symlinkSync(modules, join(folder, 'node_modules')), '');
    if (/^(npm run|cdk-openapi-stack) dev\b/.test(line)) return startDev(line).then(() => '');
    const command = line.replaceAll(':3000', `:${port}`).replace('cdk synth', 'cdk synth --no-notices');
    const [, variable] = /^(\w+)=/.exec(command) ?? [];
    const script = variable ? `${command}; printf %s "$${variable}"` : command;
    const { stdout } = await run('sh', ['-ec', script], { cwd: folder, env }).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    });
    if (variable) env = { ...env, [variable]: stdout };
    return stdout;
  }

  async function follow({ language, text }: Block): Promise<void> {
    if (language === 'sh') {
      let output = '';
      for (const line of text.split('\n').filter(Boolean)) {
        if (line.startsWith('# ')) expect(output).toMatch(toPattern(line.slice(2)));
        else output = await runLine(line.replace(/ +# .*/, ''));
      }
      return;
    }
    const [, adds, name, content] = /^ ?(?:#|\/\/) (Add to )?(\S+)\n([^]*)/.exec(text)!;
    const file = join(folder, name);
    const edit = language === 'diff' ? applyDiff : adds && addEntries;
    mkdirSync(dirname(file), { recursive: true });
    devOutput = '';
    writeFileSync(file, edit ? edit(readFileSync(file, 'utf8'), content) : content);
  }

  return { folder, follow, printed, stop, isServing: () => dev !== undefined };
}

function toPattern(expected: string): RegExp {
  return new RegExp(`^${expected.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*')}\\n?$`);
}

/** Hunks are separated by a line with …, and each must match in exactly one place. */
function applyDiff(text: string, diff: string): string {
  return diff.split(/^ …\n/m).reduce((result, hunk) => {
    const [before, after] = [/^\+.*\n/gm, /^-.*\n/gm].map((other) => hunk.replace(other, '').replace(/^./gm, ''));
    expect([before, result.split(before).length - 1]).toEqual([before, 1]);
    return result.replace(before, () => after);
  }, text);
}

function addEntries(text: string, more: string): string {
  const merge = (into: YAMLMap, from: YAMLMap): void => {
    for (const pair of from.items) {
      const existing = into.get(isScalar(pair.key) ? pair.key.value : pair.key);
      if (isMap(existing) && isMap(pair.value)) merge(existing, pair.value);
      else into.add(pair);
    }
  };
  const document = parseDocument(text);
  merge(document.contents as YAMLMap, parseDocument(more).contents as YAMLMap);
  return document.toString({ lineWidth: 0, flowCollectionPadding: true }).replace(/\[ (.*?) \]/g, '[$1]');
}

async function findFreePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
