/** @module Puts a new app together, and writes it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, parse, posix } from 'node:path';
import { generate } from '../../codegen/generate';
import { findEntityModules } from '../../constructs/entity-modules';
import { findHandlers } from '../../constructs/handlers';
import { planApi } from '../../model';
import { layoutText } from '../../model/layout';
import type { Plan } from '../../model/plan';
import { Diagnostics } from '../../spec/diagnostics';
import { CommandError } from '../command';
import { findEntitiesBeside } from '../project';
import { dependencyOn } from './dependency';
import { handlerModule } from './handlers';
import { appNames } from './names';
import { cdkJson, IGNORED, packageJson, tsconfigJson } from './settings';
import { appSource, handlerTestSource, readme, stackSource, testSource } from './sources';
import type { AppSpec } from './spec-files';
import { exists, writeAll, type FileSet } from './write';

export interface WrittenApp {
  /** As it was before the starting points were written. */
  readonly plan: Plan;
  readonly written: readonly string[];
  readonly notes: readonly string[];
}

/**
 * The folder may hold a README, a .gitignore, and the handlers, entity modules and types of someone who has been running
 * `dev` on the spec. Those are kept. Any other file in the way stops it.
 *
 * @param packageRoot Where this package is installed.
 */
export function writeApp(spec: AppSpec, folder: string, packageRoot: string): WrittenApp {
  const entitiesDir = findEntitiesBeside(join(folder, 'package.json'));
  const plan = planApp(spec, join(folder, 'handlers'), entitiesDir);
  const names = appNames(spec.api.title, folder);
  const dependency = dependencyOn(packageRoot);
  const notes: string[] = [];
  const files: FileSet = new Map([
    ['package.json', packageJson(names, dependency, spec.packages)],
    ['tsconfig.json', tsconfigJson()],
    ['cdk.json', cdkJson()],
    ['bin/app.ts', appSource(names)],
    [`lib/${names.file}-stack.ts`, stackSource(names, spec.path, entitiesDir !== undefined)],
    [`test/${names.file}.test.ts`, testSource(names, plan)],
    ...spec.files,
    ...dependency.files,
    ...handlerFiles(plan, join(folder, 'handlers'), notes),
  ]);

  const handlerTest = handlerTestSource(plan, spec.path, entitiesDir !== undefined);
  if (handlerTest !== undefined) files.set(`test/${names.file}.handlers.test.ts`, handlerTest);
  if (spec.layoutFile === undefined && plan.data.entities.length > 0) {
    const { dir, name } = posix.parse(spec.path);
    files.set(posix.join(dir, `${name}.layout.json`), layoutText(plan.data));
  }
  for (const [name, text] of generate(plan)) {
    if (readText(join(folder, 'generated', name)) !== text) files.set(`generated/${name}`, text);
  }
  if (exists(join(folder, 'README.md'))) notes.push('README.md is yours, and was left as it is.');
  else files.set('README.md', readme(spec.api.title, names, spec.path, dependency.files.size > 0));

  const ignoring = readText(join(folder, '.gitignore'));
  const ignored = ignoring?.split('\n').map((line) => line.trim().replace(/^[*/]+|[*/]+$/g, ''));
  const missing = IGNORED.filter((entry) => !ignored?.includes(entry));
  if (ignoring === undefined) files.set('.gitignore', `${IGNORED.join('\n')}\n`);
  else if (missing.length > 0) notes.push(`Add these to your .gitignore: ${missing.join(', ')}.`);

  writeAll(files, folder);
  return { plan, written: [...files.keys()], notes };
}

function planApp({ api, layoutFile }: AppSpec, handlersDir: string, entitiesDir: string | undefined): Plan {
  if (api.operations.length === 0) throw new CommandError('The spec has no operations. Add one under "paths".');
  const diagnostics = new Diagnostics();
  const found = exists(handlersDir) ? findHandlers(handlersDir, api, undefined, diagnostics) : undefined;
  const entityModules = entitiesDir === undefined ? undefined : findEntityModules(entitiesDir, undefined, diagnostics);
  return planApi(api, { layoutFile, handlers: found?.modules, entityModules }, diagnostics);
}

function handlerFiles({ functions, operations }: Plan, handlersDir: string, notes: string[]): FileSet {
  const present = exists(handlersDir) ? readdirSync(handlersDir).map((entry) => parse(entry).name) : undefined;
  const files: FileSet = new Map();
  for (const { tag, module } of functions) {
    const waiting = operations.filter((one) => one.tag === tag && one.servedBy === 'nothing');
    if (waiting.length === 0) continue;
    // A new module of the same name would hide the user's, whatever its extension.
    if (present?.includes(module) || present?.includes(tag)) {
      const names = waiting.map(({ operation }) => operation.name).join(', ');
      notes.push(`handlers/${module} is yours, and was left as it is. It has yet to export ${names}.`);
    } else {
      files.set(`handlers/${module}.ts`, handlerModule(waiting));
    }
  }
  // The stack names the folder, and git keeps no empty one.
  return files.size === 0 && !present?.length ? new Map([['handlers/.gitkeep', '']]) : files;
}

function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
