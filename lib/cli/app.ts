/** @module Runs the user's CDK app the way the CDK CLI would, though with no AWS account and no lookups. */
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { ANNOUNCE_TO, type Announcement } from '../constructs/compile';
import { didYouMean } from '../spec/suggest';
import { CommandError, type Invocation } from './command';

/** `describe` skips bundling, and puts up with an app that fails once its service has announced itself. */
export async function runApp(
  { option }: Invocation,
  outdir: string,
  mode: 'describe' | 'synth',
): Promise<Announcement> {
  const settings = readJson('cdk.json') as { app?: string; context?: object };
  const command = option('app') ?? settings.app;
  if (command === undefined) {
    throw new CommandError(
      'Give the path of a spec, or run this in the folder of a CDK app, where its cdk.json is.',
      2,
    );
  }
  const context = {
    ...readJson('cdk.context.json'),
    ...settings.context,
    'aws:cdk:disable-stack-trace': true,
    ...(mode === 'describe' && { 'aws:cdk:bundling-stacks': [] }),
  };

  const announcements = resolve(outdir, 'services.jsonl');
  mkdirSync(outdir, { recursive: true });
  rmSync(announcements, { force: true });
  const { failed, output } = await run(command, {
    CDK_DEFAULT_ACCOUNT: '000000000000',
    CDK_DEFAULT_REGION: 'us-east-1',
    ...process.env,
    PATH: resolve('node_modules/.bin') + delimiter + process.env.PATH,
    CDK_OUTDIR: resolve(outdir),
    CDK_CONTEXT_JSON: JSON.stringify(context),
    CDK_VALIDATION: 'false',
    [ANNOUNCE_TO]: announcements,
  });

  const lines = existsSync(announcements) ? readFileSync(announcements, 'utf8').trim().split('\n') : [];
  const services = lines.map((line) => JSON.parse(line) as Announcement);
  const wanted = option('stack');
  const chosen = services.filter(({ stackName, path }) => wanted === undefined || [stackName, path].includes(wanted));
  if (failed && (mode === 'synth' || chosen.length === 0)) {
    const uninstalled = /MODULE_NOT_FOUND/.test(output) && !existsSync('node_modules');
    const hint = uninstalled ? '\nThis folder has no node_modules. Run "npm install" first.' : '';
    throw new CommandError((faultIn(output) || `"${command}" failed.`) + hint);
  }
  if (services.length === 0) throw new CommandError(`The app ("${command}") has no OpenApiStack or OpenApiService.`);
  if (chosen.length === 1) return chosen[0]!;

  const alone = ({ stackName }: Announcement): boolean =>
    services.filter((one) => one.stackName === stackName).length === 1;
  const names = services.map((service) => (alone(service) ? service.stackName : service.path));
  throw new CommandError(`Choose one with --stack: ${names.join(', ')}.${wanted ? didYouMean(wanted, names) : ''}`, 2);
}

function readJson(file: string): object {
  try {
    return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as object) : {};
  } catch (error) {
    throw new CommandError(`${join(process.cwd(), file)} cannot be read: ${(error as Error).message}`);
  }
}

function run(command: string, env: NodeJS.ProcessEnv): Promise<{ failed: boolean; output: string }> {
  return new Promise((done, fail) => {
    const child = spawn(command, { shell: true, env, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (output += text));
    child.on('error', fail).on('close', (code) => done({ failed: code !== 0, output }));
  });
}

/** Node.js wraps an uncaught error in source text, frames, fields and its version. Only the user's own part helps. */
export function faultIn(output: string): string {
  const faults = /^\[?SpecError: ([^]*?)\]?(?: \{\n|\n+Node\.js v|\s*$(?![^]))/m.exec(output)?.[1];
  if (faults !== undefined) return faults;
  return output
    .replace(/^(node:|.*node_modules).*:\d+\r?\n.*\r?\n *\^+\s*\n/m, '')
    .replace(/^( +at .*) \{\r?\n(?![^]*\[cause\])[^]*?^\}/m, '$1')
    .replace(/^ +at .*(node:|node_modules).*\r?\n|^Node\.js v.*/gm, '')
    .trim();
}
