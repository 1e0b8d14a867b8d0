/** @module Compiles files that exist only in memory, with the strictest settings that a user may have. */
import { join, relative, resolve } from 'node:path';
import ts from 'typescript';

const ROOT = join(__dirname, '..');
const FOLDER = join(ROOT, '.in-memory');

const STRICTEST: ts.CompilerOptions = {
  strict: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noImplicitReturns: true,
  noImplicitOverride: true,
  noUncheckedIndexedAccess: true,
  noPropertyAccessFromIndexSignature: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  isolatedModules: true,
  skipLibCheck: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.es2022.d.ts', 'lib.dom.d.ts'],
  types: [],
  paths: { 'cdk-openapi-stack/runtime': [join(ROOT, 'lib/runtime/index.ts')] },
};

const parsed = new Map<string, ts.SourceFile | undefined>();

/** The compiler's complaints about these files, a line each. */
export function typeCheck(files: ReadonlyMap<string, string>, changes: ts.CompilerOptions = {}): string[] {
  const options = { ...STRICTEST, ...changes };
  const texts = new Map([...files].map(([name, text]) => [join(FOLDER, name), text]));
  const disk = ts.createCompilerHost(options);
  const host: ts.CompilerHost = {
    ...disk,
    directoryExists: undefined,
    fileExists: (path) => texts.has(resolve(path)) || disk.fileExists(path),
    readFile: (path) => texts.get(resolve(path)) ?? disk.readFile(path),
    getSourceFile(path, version) {
      const text = texts.get(resolve(path));
      if (text !== undefined) return ts.createSourceFile(path, text, version);
      if (!parsed.has(path)) parsed.set(path, disk.getSourceFile(path, version));
      return parsed.get(path);
    },
  };

  const roots = [...texts.keys()].filter((path) => path.endsWith('.ts'));
  const program = ts.createProgram(roots, options, host);
  const sources = roots.map((path) => program.getSourceFile(path)!);
  return [
    ...program.getOptionsDiagnostics(),
    ...sources.flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ]),
  ].map(({ file, start = 0, messageText }) => {
    const place = file
      ? `${relative(FOLDER, file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}: `
      : '';
    return place + ts.flattenDiagnosticMessageText(messageText, '\n');
  });
}
