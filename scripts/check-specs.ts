/**
 * @module Synthesizes each spec in the given folders with every validation on, runs it, and calls each operation once.
 * Prints a line per spec. Usage: `npm run check-specs -- <folder or file>...`
 */
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { App, CloudFormationValidatePlugin, NestedStack } from 'aws-cdk-lib';
import { OpenApiStack } from 'cdk-openapi-stack';
import { startLocal } from 'cdk-openapi-stack/testing';
import { compile } from '../lib/constructs/compile';
import { findSpecs } from './find-specs';

interface Report {
  readonly pluginReports: readonly {
    readonly pluginName: string;
    readonly violations: readonly { readonly description: string }[];
  }[];
}

/** The gateway's own refusals, which mean that a request never got to its function. */
const FROM_GATEWAY = /^\{"message":"(Not Found|Unauthorized|Forbidden)"\}$/;

async function check(spec: string, outdir: string): Promise<string> {
  const started = performance.now();
  const app = new App({
    outdir,
    // The second setting has CDK write its findings to the report and leave the printing to us.
    context: { '@aws-cdk/core:validateAgainstDefaultRules': true, '@aws-cdk/core:failSynthOnValidationErrors': false },
  });
  const stack = new OpenApiStack(app, 'Spec', { spec });
  const { template, templateFullPath } = app.synth().getStackByName('Spec');
  const seconds = (performance.now() - started) / 1000;

  const { pluginReports } = JSON.parse(readFileSync(join(outdir, 'validation-report.json'), 'utf8')) as Report;
  const findings = pluginReports
    .filter(({ pluginName }) => !/annotation/i.test(pluginName))
    .flatMap(({ violations }) => violations);
  // Synth leaves nested stacks out of its validation.
  for (const nested of stack.node.findAll().filter(NestedStack.isNestedStack)) {
    const templatePath = join(outdir, nested.templateFile);
    const stackTemplates = [
      { stackConstructPath: nested.node.path, templatePath, accountId: undefined, region: undefined },
    ];
    const context = { appConstruct: app, templatePaths: [templatePath], stackTemplates };
    findings.push(...new CloudFormationValidatePlugin().validate(context).violations);
  }
  if (findings.length > 0) throw new Error(findings.map(({ description }) => description).join('\n'));

  const { plan } = compile({ spec });
  const api = await startLocal({ stack });
  try {
    for (const { operation, path, access } of plan.operations) {
      const token = await api.token({
        sub: 'checker',
        groups: plan.security.groups,
        scopes: access.admissions[0]?.scopes,
      });
      const { method } = operation;
      const response = await fetch(api.url + path.replace(/\{[^}]*\}/g, '1'), {
        method,
        headers: { authorization: `Bearer ${token}` },
      });
      const text = await response.text();
      if ((response.status >= 500 && response.status !== 501) || FROM_GATEWAY.test(text)) {
        throw new Error(`${method} ${path} answered ${response.status} ${text}\n${api.logs.slice(-3).join('\n')}`);
      }
    }
  } finally {
    await api.stop();
  }

  const figure = (count: number, label: string): string => `${String(count).padStart(3)} ${label}`;
  return [
    figure(plan.operations.length, 'operations'),
    figure(plan.operations.filter(({ servedBy }) => servedBy === 'built-in').length, 'built in'),
    figure(Object.keys((template as { Resources: object }).Resources).length, 'resources'),
    figure(Math.round(statSync(templateFullPath).size / 1000), 'kB'),
    `${seconds.toFixed(1).padStart(4)} s`,
  ].join('  ');
}

async function main(places: string[]): Promise<number> {
  const missing = places.find((place) => !existsSync(place));
  const specs = places.filter(existsSync).flatMap((place) => {
    if (!statSync(place).isDirectory()) return [{ spec: place, name: place }];
    return findSpecs(place).map((spec) => ({ spec, name: relative(place, spec) }));
  });
  if (missing !== undefined || specs.length === 0) {
    console.error(missing ? `${missing} does not exist.` : 'Give at least one spec, or a folder that holds one.');
    return 2;
  }
  delete process.env.CDK_VALIDATION;
  let failed = 0;
  for (const { spec, name } of specs) {
    const outdir = mkdtempSync(join(tmpdir(), 'check-specs-'));
    try {
      console.log(`ok    ${name.padEnd(36)} ${await check(spec, outdir)}`);
    } catch (error) {
      failed++;
      console.log(`FAIL  ${name}\n${(error as Error).message.replace(/^/gm, '      ')}`);
    } finally {
      rmSync(outdir, { recursive: true, force: true });
    }
  }
  console.log(`specs: ${specs.length - failed} passed, ${failed} failed`);
  return failed === 0 ? 0 : 1;
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
