/** @module The way in: a spec of any accepted version and format becomes an `Api`. */
import { resolve } from 'node:path';
import type { Api } from './api';
import { Diagnostics, fail } from './diagnostics';
import { bundle } from './document';
import { open } from './fields';
import { Budget, LIMITS } from './limits';
import { isModule } from './module';
import { nameOperations } from './names/operations';
import { findComponents, followUnserved, warnOfWebhooks } from './objects/components';
import { readPaths } from './objects/path-item';
import { readSecurity, readSecuritySchemes } from './objects/security';
import { readServers } from './objects/server';
import { readTags } from './objects/tag';
import { readVersion } from './objects/version';
import { applyOverlays } from './overlay/apply';
import { loadOverlays, type OverlayOptions } from './overlay/sources';
import { rememberSurvey } from './overlay/targets';
import { SpecView, type Survey } from './overlay/view';
import type { Reader } from './reader';
import { muted } from './reference';
import { report } from './report';
import { forgetDeclarations } from './resources';
import { listEntityExtensions } from './schema/entity';
import { declareComponents, linkSchemas, readNamedSchemas } from './schema/link';
import { SchemaTable } from './schema/table';
import { Files } from './source/files';
import type { Node } from './source/node';
import { asText, defined } from './values';

interface Reading extends Survey {
  readonly api: Omit<Api, 'files' | 'warnings'>;
}

/**
 * Reads a spec with all the files that it refers to, and its overlays. Throws a `SpecError` that lists every fault found.
 *
 * @param source The path of a document or of a module that exports one, or a parsed document, whose `$ref`s to files then start at the working directory.
 */
export function readSpec(source: string | object, options: OverlayOptions = {}): Api {
  const diagnostics = new Diagnostics(LIMITS.errors);
  const files = new Files(diagnostics);
  const root = loadRoot(source, files);
  const overlays = loadOverlays(source, options, files);
  if (overlays.length > 0) {
    const survey = refersToFiles(root) ? readDocument(root, files, new Diagnostics()) : undefined;
    applyOverlays(overlays, new SpecView(root, survey), diagnostics);
    forgetDeclarations(root);
    // The faults of a spec that is only partly changed would mislead.
    report(diagnostics.all);
  }
  const reading = readDocument(root, files, diagnostics);
  const paths = typeof source === 'string' || overlays.length > 0 ? files.paths : [];
  const api = { ...reading.api, files: paths, warnings: report(diagnostics.all) };
  rememberSurvey(api, reading);
  return api;
}

function readDocument(root: Node, files: Files, diagnostics: Diagnostics): Reading {
  const reader: Reader = {
    root,
    version: readVersion(root),
    files,
    diagnostics,
    schemas: new SchemaTable(),
    targets: new Map(),
    unserved: [],
    budget: new Budget('$refs'),
  };
  open(root, 'document', reader);
  const info = open(root.get('info'), 'info object', reader);
  const components = findComponents(reader);
  declareComponents(components.schemas, reader);
  const securitySchemes = readSecuritySchemes(components.securitySchemes, reader);
  const operations = readPaths(securitySchemes, reader);
  readNamedSchemas(reader);
  warnOfWebhooks(reader);

  // These come last: a schema is read once, and its faults must be heard if an operation uses it.
  const quiet = muted(reader);
  followUnserved(components, quiet);
  readNamedSchemas(quiet);
  const { schemas, names } = linkSchemas(reader);

  const api = defined({
    title: asText(info?.get('title'), reader) ?? 'API',
    version: asText(info?.get('version'), reader) ?? '0',
    description: asText(info?.get('description'), reader),
    operations: nameOperations(operations, diagnostics),
    schemas,
    entityExtensions: listEntityExtensions(operations, schemas, reader),
    securitySchemes,
    security: readSecurity(root, securitySchemes, reader),
    tags: readTags(operations, reader),
    servers: readServers(reader),
    document: () => bundle(names, reader),
  });
  return { api, reader, names };
}

function refersToFiles(node: Node): boolean {
  if (node.key === '$ref' && node.text !== undefined) return !node.text.startsWith('#');
  return (node.isList ? node.items : node.members).some(refersToFiles);
}

/** A parsed document as JSON, with `$ref`s in place of its cycles. Nothing in it is checked. */
export function toJson(document: object): object {
  const { data } = new Files(new Diagnostics()).adopt(document);
  return JSON.parse(JSON.stringify(data, (_, value) => (typeof value === 'bigint' ? Number(value) : value))) as object;
}

function loadRoot(source: string | object, files: Files): Node {
  if (typeof source === 'object' && source !== null) return files.adopt(source);
  if (typeof source !== 'string' || source === '' || source.includes('\n')) {
    fail('notOpenApi', 'A spec must be given as the path of a file, or as a parsed document.');
  }
  if (/^https?:\/\//i.test(source)) fail('remoteRef', `A spec is never fetched. Save ${source} and give its path.`);
  return isModule(source) ? files.loadModule(resolve(source)) : files.load(resolve(source));
}
