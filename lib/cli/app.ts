/** @module Runs the user's CDK app the way the CDK CLI would, though with no AWS account and no lookups. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { ANNOUNCE_TO, type Announcement } from '../constructs/compile';
import { listStacks } from '../local/template/assembly';
import { chooseService, findServices } from './choose-service';
import { CommandError, type Invocation } from './command';
import { summarizeCrash } from './crash';

/** `describe` skips bundling, and tolerates an app that fails after its service has announced itself. */
type AppMode = 'describe' | 'synth';

interface CdkSettings {
  readonly app?: string;
  readonly context?: object;
}

/** Gives the service that `--stack` names, or the only one. */
export async function runApp({ option }: Invocation, outdir: string, mode: AppMode): Promise<Announcement> {
  const settings: CdkSettings = readJson('cdk.json');
  const command = option('app') ?? settings.app;
  if (command === undefined) {
    const remedy = 'Give the path of a spec, or run this in the folder of a CDK app, where its cdk.json is.';
    throw new CommandError(remedy, 2);
  }

  const announcements = resolve(outdir, 'services.jsonl');
  mkdirSync(outdir, { recursive: true });
  rmSync(announcements, { force: true });
  const env = { ...buildEnvironment(settings, outdir, mode), [ANNOUNCE_TO]: announcements };
  const { failed, output } = await runShell(command, env);

  const services = readAnnouncements(announcements);
  const wanted = option('stack');
  if (failed && (mode === 'synth' || findServices(services, wanted).length === 0)) {
    throw new CommandError(describeFailure(command, output));
  }
  if (services.length === 0) {
    throw new CommandError(`The app ("${command}") has no OpenApiStack or OpenApiService.`);
  }
  const isSynthesized = !failed && existsSync(resolve(outdir, 'manifest.json'));
  return chooseService(services, wanted, isSynthesized ? listStacks(outdir) : []);
}

function buildEnvironment(settings: CdkSettings, outdir: string, mode: AppMode): NodeJS.ProcessEnv {
  const context = {
    ...readJson('cdk.context.json'),
    ...settings.context,
    'aws:cdk:disable-stack-trace': true,
    ...(mode === 'describe' && { 'aws:cdk:bundling-stacks': [] }),
  };
  return {
    CDK_DEFAULT_ACCOUNT: '000000000000',
    CDK_DEFAULT_REGION: 'us-east-1',
    ...process.env,
    PATH: resolve('node_modules/.bin') + delimiter + process.env.PATH,
    CDK_OUTDIR: resolve(outdir),
    CDK_CONTEXT_JSON: JSON.stringify(context),
    CDK_VALIDATION: 'false',
  };
}

/** A missing file counts as an empty object. */
function readJson(file: string): object {
  if (!existsSync(file)) return {};
  try {
    const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
    return JSON.parse(text) as object;
  } catch (error) {
    throw new CommandError(`${resolve(file)} cannot be read: ${(error as Error).message}`);
  }
}

async function runShell(command: string, env: NodeJS.ProcessEnv): Promise<{ failed: boolean; output: string }> {
  const child = spawn(command, { shell: true, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => (output += text));
  }
  const [code] = await once(child, 'close');
  return { failed: code !== 0, output };
}

function readAnnouncements(file: string): Announcement[] {
  if (!existsSync(file)) return [];
  const lines = readFileSync(file, 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line) as Announcement);
}

function describeFailure(command: string, output: string): string {
  const summary = summarizeCrash(output) || `"${command}" failed.`;
  const needsInstall = output.includes('MODULE_NOT_FOUND') && !existsSync('node_modules');
  return needsInstall ? `${summary}\nThis folder has no node_modules. Run "npm install" first.` : summary;
}
