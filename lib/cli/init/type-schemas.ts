/** @module The JSON Schemas of the types that some TypeScript files export. */
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { ChainNodeParser, CompletedConfig, ts as TypeScript } from 'ts-json-schema-generator';
import { fail, shortPath, SpecError, type Diagnostic, type Location } from '../../spec/diagnostics';
import type { SampleSchema } from './sample-schema';
import { createTypeParser, type Library } from './type-parser';

export interface TypeSchemas {
  /** In OpenAPI 3.1's terms. They include each type that an exported one refers to. */
  readonly schemas: Map<string, SampleSchema>;
  /** The names of the exported types, without abstract classes. */
  readonly concrete: ReadonlySet<string>;
}

const DATA = ['const', 'default', 'enum', 'example', 'examples'];

export function readTypeSchemas(paths: readonly string[]): TypeSchemas {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads the whole TypeScript compiler
  const library = require('ts-json-schema-generator') as Library;
  const { ts, DEFAULT_CONFIG, SchemaGenerator, createParser, createFormatter, BaseError } = library;
  const program = createProgram(paths, library);
  const config: CompletedConfig = {
    ...DEFAULT_CONFIG,
    sortProps: false,
    encodeRefs: false,
    additionalProperties: true,
    functions: 'hide',
  };

  const declarations = listExportedTypes(program, library);
  const definitions: Record<string, unknown> = {};
  for (const declaration of declarations) {
    const place = locate(declaration.getSourceFile(), declaration.getStart());
    let found: Record<string, unknown>;
    try {
      // A generator that has met a recursive type loses some of its definitions on the next use.
      const parser = createParser(program, config, (chain) => {
        chain.addNodeParser(createTypeParser(chain as ChainNodeParser, program, library));
      });
      const generator = new SchemaGenerator(program, parser, createFormatter(config), config);
      found = generator.createSchemaFromNodes([declaration]).definitions ?? {};
    } catch (error) {
      const cause = error instanceof BaseError ? error.diagnostic : undefined;
      const fault = `${ts.getNameOfDeclaration(declaration)?.getText()} has no JSON form: ${(error as Error).message}`;
      fail(
        'badType',
        `${fault} To leave a part out, mark it @hidden.`,
        cause?.file ? locate(cause.file, cause.start) : place,
      );
    }
    for (const [name, schema] of Object.entries(found)) {
      const isKnown = Object.hasOwn(definitions, name);
      if (isKnown && !isDeepStrictEqual(definitions[name], schema) && countDeclaringFiles(name, program, library) > 1) {
        fail('badType', `Two different types are named ${name}. Rename one.`, place);
      }
      // Within a cycle, a type comes out best where the cycle starts at it.
      if (!isKnown || name === ts.getNameOfDeclaration(declaration)?.getText()) definitions[name] = schema;
    }
  }

  for (const declaration of declarations) addLostFacts(declaration, definitions, program, library);

  const names = nameSchemas(Object.keys(definitions));
  const schemas = Object.entries(definitions).map(([name, schema]) => [names.get(name), convert(schema, names)]);
  const concrete = declarations.filter((one) => !(ts.getCombinedModifierFlags(one) & ts.ModifierFlags.Abstract));
  return {
    schemas: new Map(schemas as [string, SampleSchema][]),
    concrete: new Set(concrete.map((one) => ts.getNameOfDeclaration(one)?.getText() ?? '')),
  };
}

function createProgram(paths: readonly string[], { ts }: Library): TypeScript.Program {
  const files = paths.map((path) => resolve(path));
  const missing = files.find((file) => !statSync(file, { throwIfNoEntry: false })?.isFile());
  if (missing !== undefined) fail('missingFile', `The file ${shortPath(missing)} does not exist. Check the path.`);

  // Of the user's settings, only those that say where an import leads are needed.
  const tsconfig = ts.findConfigFile(dirname(files[0] ?? '.'), ts.sys.fileExists);
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
  const own = tsconfig === undefined ? {} : ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host)?.options;
  const options: TypeScript.CompilerOptions = {
    baseUrl: own?.baseUrl,
    paths: own?.paths,
    pathsBasePath: own?.pathsBasePath,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2022.d.ts'],
    module: ts.ModuleKind.Preserve,
    types: [],
    strictNullChecks: true,
    experimentalDecorators: true,
    allowImportingTsExtensions: true,
    noEmit: true,
  };
  // TypeScript sees a doc comment only at the start of a line. Every offset stays as it is.
  const readFile = (file: string): string | undefined =>
    ts.sys.readFile(file)?.replace(/(?<=[{;,]) (?=\/\*\*(?:(?!\*\/).)*\*\/ *[\w'"])/g, '\n');
  const program = ts.createProgram(files, options, Object.assign(ts.createCompilerHost(options), { readFile }));

  const faults = program.getSourceFiles().flatMap((source) => {
    if (program.isSourceFileDefaultLibrary(source) || program.isSourceFileFromExternalLibrary(source)) return [];
    const unresolved = listUnresolvedTypes(source, program, ts);
    const syntax = program.getSyntacticDiagnostics(source).map(({ start, messageText }) => ({
      start,
      message: ts.flattenDiagnosticMessageText(messageText, ' '),
    }));
    return (syntax.length > 0 ? syntax : unresolved).map(({ start, message }): Diagnostic => ({
      severity: 'error',
      code: 'badType',
      message,
      at: locate(source, start),
    }));
  });
  if (faults.length > 0) throw new SpecError(faults);
  return program;
}

/** The generator would take such a type for one that allows anything. Other faults in the code do not matter here. */
function listUnresolvedTypes(
  source: TypeScript.SourceFile,
  program: TypeScript.Program,
  ts: Library['ts'],
): { start: number; message: string }[] {
  const checker = program.getTypeChecker();
  const found: { start: number; message: string }[] = [];
  const visit = (node: TypeScript.Node): void => {
    const isCode = ts.isFunctionLike(node) || ts.isVariableStatement(node) || ts.isDecorator(node);
    if (isCode || ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'hidden')) return;
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
      const symbol = checker.getSymbolAtLocation(name);
      const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      if (!target?.declarations?.length && name.getText() !== 'const') {
        const remedy = 'Import it, install the package that has it, or mark this part @hidden.';
        found.push({ start: name.getStart(), message: `The type ${name.getText()} is unknown. ${remedy}` });
      }
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

/** Without generic ones, which mean something only once they are given arguments. */
function listExportedTypes(program: TypeScript.Program, { ts }: Library): TypeScript.Declaration[] {
  const checker = program.getTypeChecker();
  const exported = program.getRootFileNames().flatMap((file) => {
    const source = program.getSourceFile(file);
    const symbol = source && checker.getSymbolAtLocation(source);
    return symbol === undefined ? [] : checker.getExportsOfModule(symbol);
  });
  const declarations = exported.flatMap((symbol) => {
    const { declarations = [] } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isType = (node: TypeScript.Declaration): boolean =>
      ts.isEnumDeclaration(node) ||
      ((ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) || ts.isTypeAliasDeclaration(node)) &&
        node.typeParameters === undefined &&
        checker.getTypeAtLocation(node).getCallSignatures().length === 0);
    const isHidden = (node: TypeScript.Node): boolean =>
      ts.getJSDocTags(node).some(({ tagName }) => /^(hidden|internal)$/.test(tagName.text));
    return declarations.some(isHidden) ? [] : declarations.filter(isType).slice(0, 1);
  });
  return [...new Set(declarations)];
}

function countDeclaringFiles(name: string, program: TypeScript.Program, { ts }: Library): number {
  const declares = (node: TypeScript.Node): boolean => ts.isDeclarationStatement(node) && node.name?.text === name;
  const own = program.getSourceFiles().filter((source) => !program.isSourceFileDefaultLibrary(source));
  return own.filter(({ statements }) => statements.some(declares)).length;
}

/** What the generator leaves out: an enum's names, a `readonly` id, and the doc comment of a field that has no type. */
function addLostFacts(
  declaration: TypeScript.Declaration,
  definitions: Record<string, unknown>,
  program: TypeScript.Program,
  { ts, ExtendedAnnotationsReader }: Library,
): void {
  const checker = program.getTypeChecker();
  const schema = (definitions[ts.getNameOfDeclaration(declaration)?.getText() ?? ''] ?? {}) as SampleSchema;
  if (ts.isEnumDeclaration(declaration) && schema.type === 'number') {
    const names = declaration.members.map((member) => `${checker.getConstantValue(member)}: ${member.name.getText()}`);
    schema.description = [schema.description, names.join(', ')].filter(Boolean).join('\n\n');
  }
  const { properties = {} } = schema;
  for (const { name, valueDeclaration: field } of checker.getTypeAtLocation(declaration).getProperties()) {
    if (field === undefined || !Object.hasOwn(properties, name)) continue;
    const isUntyped = ts.isPropertyDeclaration(field) && field.type === undefined;
    // Any other readonly field may well be one that the client sets once.
    const isAssigned = /^_?id$/.test(name) && ts.getCombinedModifierFlags(field) & ts.ModifierFlags.Readonly;
    properties[name] = {
      ...properties[name],
      ...(isUntyped && new ExtendedAnnotationsReader(checker).getAnnotations(field)),
      ...(isAssigned && { readOnly: true }),
    };
  }
}

/** `Page<Book>` becomes `PageBook`. A type that refers to itself and is not exported has a made-up name. */
function nameSchemas(given: readonly string[]): Map<string, string> {
  const names = new Map<string, string>();
  const taken = new Set(given);
  for (const name of given) {
    const plain = /^(def-)?(interface|alias|class|structure|object)-/.test(name)
      ? 'Nested'
      : name.replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, next: string) => next.toUpperCase());
    let unique = plain;
    for (let count = 2; unique !== name && taken.has(unique); count++) unique = plain + count;
    taken.add(unique);
    names.set(name, unique);
  }
  return names;
}

/** From draft 7, which the generator writes, to OpenAPI 3.1. */
function convert(schema: unknown, names: ReadonlyMap<string, string>, holdsNames = false): unknown {
  if (Array.isArray(schema)) return schema.map((part) => convert(part, names));
  if (typeof schema !== 'object' || schema === null) return schema;
  const entries = Object.entries(schema).map(([key, value]: [string, unknown]) => {
    if (holdsNames) return [key, convert(value, names)];
    if (key === 'required') return [key, (value as string[]).filter((name) => !hasDefault(schema, name))];
    if (DATA.includes(key)) return [key, value];
    if (key === '$ref') return [key, `#/components/schemas/${names.get(String(value).replace('#/definitions/', ''))}`];
    const renamed = key === 'additionalItems' ? 'items' : key === 'items' && Array.isArray(value) ? 'prefixItems' : key;
    return [renamed, convert(value, names, key === 'properties')];
  });
  return Object.fromEntries(entries);
}

function hasDefault({ properties }: SampleSchema, name: string): boolean {
  return 'default' in (properties?.[name] ?? {});
}

/** By the file as it was written. */
function locate({ fileName }: TypeScript.SourceFile, offset = 0): Location {
  const file = resolve(fileName);
  const lines = readFileSync(file, 'utf8')
    .replace(/^\uFEFF/, '')
    .slice(0, offset)
    .split('\n');
  return { file, line: lines.length, column: (lines.at(-1) ?? '').length + 1, pointer: '' };
}
