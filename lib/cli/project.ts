/** @module What a command works on: the spec that it was given, or else the app in `cdk.json`. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { compile, DRAFT_OVERLAYS_IN, readInputs, type Compiled, type ServiceInputs } from '../constructs/compile';
import type { FoundHandlers } from '../constructs/handlers';
import { HAND_OVER_IN, takeOver } from '../constructs/handover';
import type { OpenApiServiceProps } from '../constructs/props';
import type { Plan } from '../model/plan';
import { SpecError } from '../spec/diagnostics';
import { locateOverlay } from '../spec/overlay/sources';
import { runApp } from './app';
import { CommandError, type Flag, type Invocation } from './command';

export const projectFlags: Readonly<Record<string, Flag>> = {
  handlers: { value: 'dir', description: 'With a spec: its handlers. Default: "handlers" beside it, if that exists' },
  entities: {
    value: 'dir',
    description: 'With a spec: its entity modules. Default: "entities" beside it, if it has one',
  },
  overlays: {
    value: 'files',
    description: 'With a spec: overlays to apply after <name>.stack.yaml, with commas between',
  },
  app: { value: 'command', description: 'Without a spec: the command that runs the CDK app. Default: from cdk.json' },
  stack: { value: 'name', description: 'Without a spec: which stack or service, if the app has several' },
};

export interface Project {
  readonly inputs: ServiceInputs;
  readonly plan: Plan;
  /** Absent for a spec that the app gives as an object. */
  readonly specFile?: string;
  /** `<name>.stack.yaml` beside the spec's file. It need not exist. */
  readonly overlayFile?: string;
  readonly layoutFile?: string;
  readonly handlersDir?: string;
  readonly handlers?: FoundHandlers;
  readonly entitiesDir?: string;
  readonly entityModules?: Compiled['entityModules'];
  readonly bundling?: ServiceInputs['bundling'];
  /** The working directory. */
  readonly root: string;
}

export interface SynthesizedProject extends Project {
  readonly assemblyDir: string;
  /** The stack's artifact id in the assembly. */
  readonly stackName: string;
}

/** The service's inputs. They are known even when its spec, handlers or layout would stop a synth. */
export async function loadInputs(invocation: Invocation): Promise<ServiceInputs> {
  const props = readProps(invocation);
  if (props !== undefined) return readInputs(props);
  const outdir = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-'));
  try {
    return (await runApp(invocation, outdir, 'describe')).inputs;
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}

export async function loadProject(invocation: Invocation): Promise<Project> {
  return toProject(await loadInputs(invocation));
}

export function toProject(inputs: ServiceInputs, compiled: Compiled = compile(inputs)): Project {
  const { plan, handlers, entityModules } = compiled;
  return {
    inputs,
    plan,
    handlers,
    entityModules,
    specFile: typeof inputs.spec === 'string' ? inputs.spec : undefined,
    overlayFile: typeof inputs.spec === 'string' ? locateOverlay(inputs.spec) : undefined,
    layoutFile: inputs.layoutFile,
    handlersDir: inputs.handlers,
    entitiesDir: inputs.entities,
    bundling: inputs.bundling,
    root: process.cwd(),
  };
}

/**
 * After a change to the spec the user's code may no longer fit it, and new types are what helps to fix that code. So
 * what does not fit is left out. It counts where it does fit: a handler decides whether the client may repeat a call.
 */
export function toProjectForTypes(inputs: ServiceInputs): Project {
  const attempts = [inputs];
  if (inputs.handlers !== undefined) attempts.push({ ...inputs, handlers: undefined });
  if (inputs.entities !== undefined) attempts.push(...attempts.map((each) => ({ ...each, entities: undefined })));
  const faults: SpecError[] = [];
  for (const attempt of attempts) {
    try {
      return toProject(attempt);
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      faults.push(error);
    }
  }
  throw faults[0];
}

/**
 * Writes a cloud assembly, without CDK's slow template validation.
 *
 * @param draftOverlays By the absolute path of a spec, the text to read in place of the overlay beside it.
 */
export async function synthProject(
  invocation: Invocation,
  outdir: string,
  draftOverlays?: Readonly<Record<string, string>>,
): Promise<SynthesizedProject> {
  if (draftOverlays !== undefined) {
    const file = resolve(outdir, 'draft-overlays.json');
    mkdirSync(outdir, { recursive: true });
    writeFileSync(file, JSON.stringify(draftOverlays));
    process.env[DRAFT_OVERLAYS_IN] = file;
  }
  process.env[HAND_OVER_IN] = resolve(outdir);
  try {
    const props = readProps(invocation);
    const { inputs, stackName } = props ? synthDefaultStack(props, outdir) : await runApp(invocation, outdir, 'synth');
    return { ...toProject(inputs, takeOver(inputs, outdir)), assemblyDir: outdir, stackName };
  } catch (error) {
    const isRefusal = error instanceof SpecError || (error as Error).name?.startsWith('ValidationFailed');
    throw isRefusal ? new CommandError((error as Error).message) : error;
  } finally {
    delete process.env[HAND_OVER_IN];
    delete process.env[DRAFT_OVERLAYS_IN];
  }
}

function readProps({ positionals: [spec], option }: Invocation): OpenApiServiceProps | undefined {
  const unfit = spec === undefined ? ['handlers', 'entities', 'overlays'] : ['app', 'stack'];
  const misplaced = unfit.find((flag) => option(flag) !== undefined);
  if (misplaced) {
    throw new CommandError(`--${misplaced} applies only ${spec === undefined ? 'with' : 'without'} a spec.`, 2);
  }
  if (spec === undefined) return undefined;
  return {
    spec,
    overlays: option('overlays')?.split(',').filter(Boolean),
    handlers: option('handlers') ?? findBeside(spec, 'handlers'),
    entities: option('entities') ?? findEntitiesBeside(spec),
  };
}

function findBeside(spec: string, name: string): string | undefined {
  const folder = join(dirname(spec), name);
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? folder : undefined;
}

const HOOK_EXPORT = /\bexport\s*(const|let|(async\s+)?function|\{[^}]*)\s*\b(beforeWr|computed\b|onChange\b)/i;

/** Many projects have a folder of that name for something else, such as an ORM's classes. */
export function findEntitiesBeside(spec: string): string | undefined {
  const folder = findBeside(spec, 'entities');
  if (folder === undefined) return undefined;
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  return files.some(({ name }) => HOOK_EXPORT.test(readFileSync(join(folder, name), 'utf8'))) ? folder : undefined;
}

function synthDefaultStack(props: OpenApiServiceProps, outdir: string): { inputs: ServiceInputs; stackName: string } {
  /* eslint-disable @typescript-eslint/no-require-imports -- CDK is slow to load, and most commands do without it */
  const { App } = require('aws-cdk-lib') as typeof import('aws-cdk-lib');
  const { OpenApiStack } = require('../constructs/stack') as typeof import('../constructs/stack');
  /* eslint-enable @typescript-eslint/no-require-imports */
  process.env.CDK_VALIDATION = 'false';
  const app = new App({ outdir, autoSynth: false, treeMetadata: false, stackTraces: false });
  const stack = new OpenApiStack(app, 'Api', props);
  app.synth();
  return { inputs: readInputs(props), stackName: stack.artifactId };
}
