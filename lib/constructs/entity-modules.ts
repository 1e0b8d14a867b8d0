/** @module Finds the module of each entity, and what it exports, without running it. */
import { statSync } from 'node:fs';
import type { AnyNode } from 'acorn';
import { transformSync } from 'esbuild';
import type { EntityModule } from '../model/data/types';
import type { Diagnostics } from '../spec/diagnostics';
import { didYouMean } from '../spec/suggest';
import { listModules } from './handlers';
import { findCommonJsExports } from './handlers/commonjs';
import { inspectModules, type ModuleFacts } from './handlers/inspect';
import { parseNodes, readName, readNodes } from './handlers/syntax';
import type { BundlingSettings } from './settings';

const EXPORTS = ['beforeWrite', 'computed', 'onChange'];

/** A capital, or a letter of a script that has none. Other modules are helpers. */
const ENTITY_NAME = /^[\p{Lu}\p{Lo}]/u;

/** By the name of each module. A rule that went unnoticed would let bad data in, so every doubt is an error. */
export function findEntityModules(
  folder: string,
  bundling: BundlingSettings | undefined,
  diagnostics: Diagnostics,
): Map<string, EntityModule> {
  const modules = new Map<string, EntityModule>();
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    diagnostics.error('entities', `There is no entities folder at ${folder}. Create it, or leave the prop out.`);
    return modules;
  }
  const names = listModules(folder);
  const inspected = inspectModules([...names.keys()], bundling, diagnostics);
  const isEntity = (file: string): boolean => ENTITY_NAME.test(names.get(file) ?? '');
  const used = new Set([...inspected].flatMap(([file, { reaches }]) => (isEntity(file) ? reaches : [])));

  for (const [file, facts] of inspected) {
    const name = names.get(file) ?? '';
    const report = (message: string): void => diagnostics.error('entityModule', message, { file, pointer: '' });
    if (isEntity(file)) {
      modules.set(name, readModule(file, facts, report));
    } else if (!used.has(file) && facts.exports.some((exported) => EXPORTS.includes(exported))) {
      report('Nothing uses this module. Name it exactly as its entity is named, starting with a capital.');
    }
  }
  return modules;
}

function readModule(file: string, facts: ModuleFacts, report: (message: string) => void): EntityModule {
  for (const name of facts.exports.filter((exported) => !EXPORTS.includes(exported))) {
    const hint = didYouMean(name, EXPORTS);
    if (name === 'default')
      report('A default export is not used. Export "beforeWrite", "computed" and "onChange" by name.');
    else if (hint) report(`The export "${name}" is not used.${hint} If it is a helper, do not export it from here.`);
  }
  const nodes = parseNodes(facts.code, 'module');
  const computed = facts.exports.includes('computed') ? readKeys(findComputed(file, facts, nodes)) : [];
  if (computed === undefined) {
    report(
      'The fields of "computed" cannot be told without running this module. Write it as an object literal with ' +
        'no spread and no computed key, as in "export const computed = { minutes: ({ item }) => ... }".',
    );
  }
  const onChange = facts.exports.includes('onChange');
  return {
    file,
    beforeWrite: facts.exports.includes('beforeWrite'),
    ...(onChange && { onChange }),
    computed: computed ?? [],
    words: new Set((onChange ? dropOnChange(facts.code, nodes) : nodes).flatMap(readWords)),
  };
}

/** The fields that only `onChange` names must not pass for ones that `beforeWrite` supplies. */
function dropOnChange(code: string, nodes: readonly AnyNode[]): readonly AnyNode[] {
  const found = nodes.find((node) => node.type === 'ExportSpecifier' && readName(node.exported, false) === 'onChange');
  if (found === undefined) return nodes;
  const rest = code.slice(0, found.start) + code.slice(found.end).replace(/^,/, '');
  return parseNodes(transformSync(rest, { format: 'esm', treeShaking: true }).code, 'module');
}

/** The expression that is exported as `computed`. In the bundle, it is there even if it comes from another module. */
function findComputed(file: string, { isCommonJs }: ModuleFacts, bundled: readonly AnyNode[]): AnyNode | undefined {
  if (isCommonJs) {
    const nodes = readNodes(file, 'script');
    return followVariable(findCommonJsExports(nodes).get('computed'), nodes);
  }
  const specifiers = bundled.filter((node) => node.type === 'ExportSpecifier');
  return followVariable(specifiers.find(({ exported }) => readName(exported, false) === 'computed')?.local, bundled);
}

function followVariable(start: AnyNode | undefined, [program]: readonly AnyNode[]): AnyNode | undefined {
  const statements = program?.type === 'Program' ? program.body : [];
  const variables = statements.flatMap((one) => (one.type === 'VariableDeclaration' ? one.declarations : []));
  // A variable can take its value only from one before it.
  return variables.reduceRight<AnyNode | undefined>(
    (node, { id, init }) => (node?.type === 'Identifier' && readName(id, false) === node.name ? (init ?? node) : node),
    start,
  );
}

function readKeys(node: AnyNode | undefined): string[] | undefined {
  if (node?.type !== 'ObjectExpression') return undefined;
  const keys = node.properties.map((one) => (one.type === 'Property' ? readName(one.key, one.computed) : undefined));
  return keys.every((key) => key !== undefined) ? [...new Set(keys)] : undefined;
}

function readWords(node: AnyNode): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'TemplateElement') return [node.value.cooked ?? ''];
  return node.type === 'Literal' && typeof node.value === 'string' ? [node.value] : [];
}
