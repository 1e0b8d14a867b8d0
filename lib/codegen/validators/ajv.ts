/** @module Ajv's standalone code for one object or array. Whatever lies deeper is a call to another check. */
import type { CodeKeywordDefinition, SchemaObject } from 'ajv';
import type { ModuleSource } from './module-source';

/** A JSON Schema of draft 7, with the two keywords below. */
export type AjvSchema = SchemaObject | boolean;

/** As many as the runtime reports. */
const MAX_FAULTS = 20;

/** The second parameter of each function that Ajv writes. */
const CONTEXT = '{instancePath="", parentData, parentDataProperty, rootData=data}={}';

const defineKeywords = ({ _, Name }: typeof import('ajv')): CodeKeywordDefinition[] => [
  {
    // `{ call: 2 }` runs the check `call2`. Unlike `$ref`, it lets each schema be compiled alone, and so only once.
    keyword: 'call',
    // It records its faults itself, in a third of the code that Ajv's error objects take.
    code({ gen, it, data, schema }) {
      const faults = gen.const('faults', _`${new Name(`call${schema}`)}(${data})`);
      gen.if(faults, () => {
        // Under `not`, `contains` and `propertyNames` only the verdict counts.
        if (!it.compositeRule) gen.code(_`(vErrors ??= []).push([${it.errorPath}, ${faults}])`);
        gen.code(_`errors++`);
      });
    },
  },
  {
    // Leaves the enclosing loop, so that a million bad items cost no more than a few.
    keyword: 'bounded',
    code({ gen }) {
      gen.if(_`errors > ${MAX_FAULTS}`, () => gen.break());
    },
  },
];

export interface Structure {
  readonly schema: AjvSchema;
  /** The checks that `call` refers to, by position. */
  readonly calls: readonly string[];
  /** Whether it names a property that every object inherits, such as `constructor`. */
  readonly inherited: boolean;
  readonly unicode: boolean;
  /** Whether it limits the number of its members, or of those that match `contains`. */
  readonly counts: boolean;
}

/** An expression of type `Check`. `cache` holds the code of the structures that were compiled before. */
export function structureSource(
  { calls, counts, ...structure }: Structure,
  cache: Map<string, string>,
  source: ModuleSource,
): string {
  const key = JSON.stringify(structure);
  if (!cache.has(key)) cache.set(key, compile(structure));
  const bindings = calls.map((check, index) => `const call${index} = ${check};`).join('');
  // The parentheses make V8 compile it with the function around it, rather than parse it a second time.
  const args = [`(function () {${bindings}${cache.get(key)}})()`];
  if (counts) args.push(source.use('validation/compiled', 'describeCount'));
  return source.call('validation/compiled', 'compiled', ...args);
}

function compile({ schema, inherited, unicode }: Omit<Structure, 'calls' | 'counts'>): string {
  /* eslint-disable @typescript-eslint/no-require-imports -- a test of one handler compiles no schema, and starts sooner */
  const library = require('ajv') as typeof import('ajv');
  const { default: standaloneCode } = require('ajv/dist/standalone') as typeof import('ajv/dist/standalone');
  /* eslint-enable @typescript-eslint/no-require-imports */
  // An instance of its own keeps the names in the code independent of what else the spec holds.
  const ajv = new library.Ajv({
    keywords: defineKeywords(library),
    allErrors: true,
    messages: false,
    next: true,
    ownProperties: inherited,
    unicodeRegExp: unicode,
    loopRequired: 3,
    // The schema is ours, so none of this is needed, and all of it is slow.
    meta: false,
    validateSchema: false,
    strict: false,
    addUsedSchema: false,
    logger: false,
    code: { source: true, optimize: false, process: () => 'return () => {}' },
  });
  return toFunctionBody(standaloneCode(ajv, ajv.compile(schema)), schema);
}

/** Makes Ajv's module return its function, without what only `$ref` needs, or a copy of the schema that nothing reads. */
function toFunctionBody(module: string, schema: AjvSchema): string {
  const [exports, name] = /module\.exports = (\w+);module\.exports\.default = \1;/.exec(module) ?? [];
  if (!exports) throw new Error("Ajv's standalone code has an unknown form.");
  const body = module
    .replace(exports, '')
    .replace(`function ${name}(data, ${CONTEXT}){`, `function ${name}(data){const instancePath = "";`);
  const [copy] = /schema\d+/.exec(body) ?? [];
  const without = body.replace(`const ${copy} = ${JSON.stringify(schema)};`, '');
  return `${without.includes(`${copy}`) ? body : without}return ${name};`;
}
