/** @module From a service's inputs to its plan. It loads nothing of CDK, so commands that only need a plan start quickly. */
import { appendFileSync, readFileSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import { planApi, type PlanOptions } from '../model';
import type { AuthorizerPlan } from '../model/access/types';
import type { EntityModule } from '../model/data/types';
import type { Plan } from '../model/plan';
import { Diagnostics } from '../spec/diagnostics';
import type { OverlayOptions } from '../spec/overlay/sources';
import { readSpec, toJson } from '../spec/read';
import { findEntityModules } from './entity-modules';
import { findHandlers, type FoundHandlers } from './handlers';
import { handOver } from './handover';
import type { OpenApiServiceProps } from './props';
import type { BundlingSettings } from './settings';

/** Names a file to which each service of an app adds a line: its `Announcement`. The command line reads them. */
export const ANNOUNCE_TO = 'CDK_OPENAPI_STACK_ANNOUNCE_TO';

/** Names a JSON file that maps the path of a spec to its `draftOverlay`. `dev --suggest` sets it. */
export const DRAFT_OVERLAYS_IN = 'CDK_OPENAPI_STACK_DRAFT_OVERLAYS_IN';

/** The props that bear on the plan, as plain data with absolute paths. */
export interface ServiceInputs extends OverlayOptions, Omit<PlanOptions, 'handlers' | 'entityModules'> {
  readonly spec: string | object;
  readonly handlers?: string;
  readonly entities?: string;
  readonly bundling?: BundlingSettings;
}

export interface Announcement {
  /** The id of the service's stack in the cloud assembly. */
  readonly stackName: string;
  /** The service's construct path. */
  readonly path: string;
  readonly inputs: ServiceInputs;
}

export interface Compiled {
  readonly plan: Plan;
  /** Absent without a handlers folder. */
  readonly handlers?: FoundHandlers;
  /** By entity. Absent without an entities folder. */
  readonly entityModules?: ReadonlyMap<string, EntityModule>;
  /** The handler modules that may use the store. */
  readonly storeUsers: ReadonlySet<string>;
}

export function readInputs(props: OpenApiServiceProps): ServiceInputs {
  if (!props?.spec) throw new Error('The spec prop is required: the path of an OpenAPI file, or a parsed document.');
  const spec = typeof props.spec === 'string' ? resolve(props.spec) : props.spec;
  const beside = typeof spec === 'string' ? join(parse(spec).dir, `${parse(spec).name}.layout.json`) : undefined;

  const schemes = Object.entries(props.authorizers ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  const authorizers = schemes.map(([scheme, authorizer]): [string, AuthorizerPlan] => {
    if (authorizer?._setup === undefined) {
      throw new Error(`authorizers.${scheme} must come from SchemeAuthorizer.jwt(), .lambda() or .iam().`);
    }
    // Schemes that share an authorizer go by the name of the first.
    const first = schemes.find(([, other]) => other === authorizer)?.[0];
    return [scheme, { name: `scheme:${first}`, kind: authorizer._setup.kind }];
  });

  return {
    spec,
    overlays: readOverlays(props),
    draftOverlay: typeof spec === 'string' ? readDraftOverlay(spec) : undefined,
    handlers: props.handlers === undefined ? undefined : resolve(props.handlers),
    entities: props.entities === undefined ? undefined : resolve(props.entities),
    layoutFile: props.layoutFile === undefined ? beside : resolve(props.layoutFile),
    basePath: props.basePath,
    cors: props.cors !== undefined,
    secureTags: props.secureTags,
    authorizers: Object.fromEntries(authorizers),
    resourceServer: props.resourceServerIdentifier,
    acceptIdTokens: props.acceptIdTokens,
    bundling: props.bundling,
  };
}

function readOverlays({ overlays }: OpenApiServiceProps): ServiceInputs['overlays'] {
  if (overlays === undefined) return undefined;
  if (!Array.isArray(overlays) || !overlays.every(Boolean)) {
    throw new Error("The overlays prop must list paths or parsed documents, as in ['production.overlay.yaml'].");
  }
  return overlays.map((overlay: string | object) => (typeof overlay === 'string' ? resolve(overlay) : overlay));
}

function readDraftOverlay(spec: string): string | undefined {
  const file = process.env[DRAFT_OVERLAYS_IN];
  return file ? (JSON.parse(readFileSync(file, 'utf8')) as Record<string, string>)[spec] : undefined;
}

export function announce({ inputs, ...service }: Announcement): void {
  const file = process.env[ANNOUNCE_TO];
  if (!file) return;
  const spec = typeof inputs.spec === 'string' ? inputs.spec : toJson(inputs.spec);
  appendFileSync(file, `${JSON.stringify({ ...service, inputs: { ...inputs, spec } })}\n`);
}

export function compile(inputs: ServiceInputs): Compiled {
  const { spec, overlays, draftOverlay, handlers: folder, entities, bundling, ...options } = inputs;
  const api = readSpec(spec, { overlays, draftOverlay });
  const diagnostics = new Diagnostics();
  const found = folder === undefined ? undefined : findHandlers(folder, api, bundling, diagnostics);
  const entityModules = entities === undefined ? undefined : findEntityModules(entities, bundling, diagnostics);
  const plan = planApi(api, { ...options, handlers: found?.modules, entityModules }, diagnostics);
  const compiled = { plan, handlers: found, entityModules, storeUsers: found?.storeUsers ?? new Set<string>() };
  handOver(inputs, compiled);
  return compiled;
}
