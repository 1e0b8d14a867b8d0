/** @module One good version of the project, being served. */
import { realpathSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { deploy, type Deployment, type LocalServices } from '../../local/deployment';
import type { ApiDefinition } from '../../local/gateway/definition';
import type { Responder } from '../../local/loopback';
import { toNetworkRules, type LocalSettings } from '../../local/settings';
import { CommandError } from '../command';
import type { Build } from './build';
import type { DevOutput } from './output';
import { createPages, type Pages } from './pages';
import { seedIfEmpty, type SeedRunner } from './seed';
import { readSettings } from './settings';
import type { DevState } from './state';

type SourceOptions = Pick<LocalServices, 'log' | 'debug'>;

export interface ServedBuild {
  readonly build: Build;
  readonly deployment: Deployment;
  readonly pages: Pages;
  /** Where a debugger attaches, with `--inspect`. */
  readonly inspectorUrl?: string;
  /** Whether items in the table kept a seed script from running. */
  readonly hadItems: boolean;
  readonly respond: Responder;
  /** Stops once the requests under way are answered. */
  retire(): Promise<void>;
  stop(): Promise<void>;
}

export async function serveBuild(build: Build, state: DevState, output: DevOutput): Promise<ServedBuild> {
  const { plan, assemblyDir, stackName } = build;
  const { key, database, cognito, inspector, options } = state;
  const isWanted = ({ routes }: ApiDefinition): boolean => {
    const keys = new Set(routes.map((route) => route.key));
    return plan.routes.every((route) => keys.has(route.key));
  };
  const settings = readSettings(options);
  const inspectorUrl = await openInspector(state, settings);
  const showSources = (sourceRoot: string): SourceOptions => ({
    log: (line) => output.functionLine(line, sourceRoot),
    debug: inspector && { inspector, sourceRoot },
  });
  const services = { key, database, cognito, settings, ...showSources(findSourceRoot(build)) };
  const deployment = await deploy({ assemblyDir, stackName, isWanted }, services).catch((error: Error) =>
    Promise.reject(new CommandError(error.message)),
  );
  output.notices(deployment.notices);
  const pages = createPages(plan, deployment, state);
  const inFlight = new Set<Promise<void>>();
  const stop = async (): Promise<void> => {
    await deployment.stop();
    rmSync(assemblyDir, { recursive: true, force: true });
  };
  const seeder: SeedRunner = {
    tableName: deployment.tableName,
    run: (folder, sourceRoot) => deployment.seed(folder, { ...showSources(sourceRoot), signal: state.signal }),
    settled: deployment.streams.settled,
  };
  const hadItems = (await seedIfEmpty(build, seeder, state, output)) === 'has items';
  return {
    build,
    deployment,
    pages,
    inspectorUrl,
    hadItems,
    async respond(request, response) {
      if (pages.owns(request)) return pages.respond(request, response);
      output.request(request, response);
      const answered = deployment.respond(request, response);
      inFlight.add(answered);
      await answered.finally(() => inFlight.delete(answered));
    },
    retire: () => Promise.allSettled(inFlight).then(stop),
    stop,
  };
}

/** Paths in a bundle start above the folder of the app's modules. */
function findSourceRoot({ handlersDir, entitiesDir, root }: Build): string {
  const folder = handlersDir ?? entitiesDir;
  return folder === undefined ? root : dirname(realpathSync(folder));
}

async function openInspector({ inspector, options }: DevState, settings: LocalSettings): Promise<string | undefined> {
  const url = await inspector?.open(toNetworkRules(settings));
  if (!inspector || url !== undefined) return url;
  throw new CommandError(
    `Port ${options.inspectPort} is not free for the debugger. Choose another with --inspect-port.`,
  );
}
