import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { PETSTORE } from './support/specs';

const ROOT = join(__dirname, '..');
const pages = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md'),
);
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');

test('every TypeScript sample compiles, as a module beside the PetStore', () => {
  const samples = new Map<string, string>();
  // The tutorial's samples are for its own app, and its own test compiles them.
  for (const page of pages.filter((name) => name !== 'docs/tutorial.md')) {
    for (const { 1: language, 2: code, index } of textOf(page).matchAll(/^ *```(tsx?|typescript)\n([^]*?)^ *```/gm)) {
      const line = textOf(page).slice(0, index).split('\n').length;
      samples.set(
        join(PETSTORE, 'samples', `${page.replace('/', '-')}-${line}.${language === 'tsx' ? 'tsx' : 'ts'}`),
        `${code}\nexport {};`,
      );
    }
  }
  expect(samples.size).toBeGreaterThan(10);

  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  // As a bundler's project, where a sample may await at its top level.
  Object.assign(options, {
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.ReactJSX,
    types: ['node', 'jest'],
  });
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => samples.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => samples.has(file) || ts.sys.fileExists(file);

  const program = ts.createProgram([...samples.keys()], options, host);
  const faults = [...samples.keys()]
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]);
  expect(ts.formatDiagnostics(faults, host)).toBe('');
}, 120_000);

test('every link leads to a file, and to a heading in it', () => {
  const anchorsOf = (file: string) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
      return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)) ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(pages.filter((page) => page !== 'README.md' && !textOf('README.md').includes(`(${page})`))).toEqual([]);
});
