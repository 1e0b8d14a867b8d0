/** @module Runs the PetStore scenario against any edition of that spec, with no handlers. */
import { App } from 'aws-cdk-lib';
import { OpenApiStack } from 'cdk-openapi-stack';
import { startLocal } from 'cdk-openapi-stack/testing';
import { runScenario } from '../examples/petstore/scenario';

async function main(spec: string): Promise<void> {
  const api = await startLocal({ stack: new OpenApiStack(new App(), 'PetStore', { spec }) });
  try {
    await runScenario(api.url, await api.token(), console.log);
  } finally {
    await api.stop();
  }
}

main(process.argv[2] ?? '').catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
