/** @module Stops synth on what AWS would refuse at deploy time and CDK's own validation lets through. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CfnResource, type PolicyValidationPluginReport, Stack, Stage, Validations } from 'aws-cdk-lib';
import { checkFunctions } from './functions';
import { checkGateway } from './gateway';
import { checkTables } from './tables';
import type { Finding, Template } from './template';
import { checkUserPools } from './user-pools';

const MAX_RESOURCES = 500;
const MAX_BYTES = 1_000_000;
const SPLIT =
  'Set nestFunctions if it is not on yet. Otherwise split the spec into services with a stack each: routes are never ' +
  'moved to another stack for you, because a deploy that does so fails.';

const checked = new WeakSet<Stack>();

/** The checks read the finished template, so they cover what a subclass or an aspect has changed. */
export function checkAtSynth(stack: Stack): void {
  if (checked.has(stack)) return;
  checked.add(stack);

  stack.node.addValidation({
    validate() {
      const { length } = stack.node.findAll().filter((one) => CfnResource.isCfnResource(one) && one.stack === stack);
      if (length <= MAX_RESOURCES) return [];
      return [`This stack has ${length} resources, and CloudFormation allows ${MAX_RESOURCES}. ${SPLIT}`];
    },
  });

  const stage = Stage.of(stack);
  if (stage === undefined) return;
  Validations.of(stage).addPlugins({
    name: 'cdk-openapi-stack',
    validate(): PolicyValidationPluginReport {
      const templatePath = join(stage.outdir, stack.templateFile);
      const violations = checkTemplate(readFileSync(templatePath, 'utf8')).map(({ rule, logicalId, message }) => ({
        ruleName: rule,
        description: message,
        severity: 'error',
        violatingResources: [{ resourceLogicalId: logicalId, templatePath, locations: [] }],
      }));
      return { success: violations.length === 0, violations };
    },
  });
}

export function checkTemplate(text: string): Finding[] {
  const template = JSON.parse(text) as Template;
  const findings = [checkGateway, checkFunctions, checkTables, checkUserPools].flatMap((check) => [...check(template)]);
  const ids = Object.keys(template.Resources ?? {});
  for (const logicalId of ids.filter((id) => id.length > 255)) {
    findings.push({ rule: 'logicalId', logicalId, message: 'A logical ID has 255 characters at most.' });
  }
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_BYTES) {
    const message = `The template has ${bytes} bytes, and CloudFormation allows 1 MB. Set suppressTemplateIndentation on the stack. If that is not enough: ${SPLIT}`;
    findings.push({ rule: 'templateSize', logicalId: ids[0]!, message });
  }
  return findings;
}
