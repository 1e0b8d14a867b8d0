const js = require('@eslint/js');
const ts = require('typescript-eslint');

/** For each folder of lib/: the folders it may import, and those it may import types from. */
const layers = {
  spec: {},
  values: {},
  model: { code: ['spec', 'values'], types: ['store', 'runtime'] },
  codegen: { code: ['spec', 'model'], types: ['runtime', 'store'] },
  constructs: { code: ['spec', 'model', 'codegen'] },
  suggest: { code: ['spec', 'model', 'constructs'] },
  runtime: { code: ['store', 'values'] },
  store: { code: ['values'] },
  local: {},
  testing: { code: ['spec', 'model', 'codegen', 'constructs', 'runtime', 'store', 'local'] },
};

/** How many folders deep a file may lie within its layer. Each depth has its own way up to lib/. */
const DEPTHS = [0, 1, 2, 3, 4, 5];

function importRule([folder, { code = [], types = [] }], depth) {
  const patterns = [...Object.keys(layers), 'cli']
    .filter((other) => other !== folder && !code.includes(other))
    .map((other) => ({
      regex: `^(\\.\\./){${depth + 1}}${other}(/|$)`,
      allowTypeImports: types.includes(other),
      message: `lib/${folder} must not depend on lib/${other}; see docs/architecture.md.`,
    }));
  if (folder === 'runtime' || folder === 'store') {
    patterns.push({
      regex: '^(aws-cdk-lib|constructs|yaml|esbuild|ajv)$',
      message: 'This would be bundled into Lambda.',
    });
  }
  return {
    files: [`lib/${folder}/${'*/'.repeat(depth)}*.{ts,cts,mts}`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

module.exports = ts.config(
  { ignores: ['dist', '**/cdk.out', '**/node_modules', '**/.cdk-openapi-stack', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] } },
  { files: ['lib/**'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  {
    files: ['**/test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['**/*.{js,cjs,mjs}'],
    languageOptions: { globals: require('globals').node },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  Object.entries(layers).flatMap((layer) => DEPTHS.map((depth) => importRule(layer, depth))),
);
