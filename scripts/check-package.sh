#!/usr/bin/env bash
# Packs the package and uses the tarball as a new user would, in a folder outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test AWS_REGION=us-east-1
export AWS_EC2_METADATA_DISABLED=true CDK_DISABLE_CLI_TELEMETRY=true SCARF_ANALYTICS=false
export npm_config_prefer_offline=true npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

npm pack --silent --pack-destination "$work" >/dev/null
tarball=$(echo "$work"/*.tgz)
npx publint --strict "$tarball"
npx attw --format ascii "$tarball"
if tar -tzf "$tarball" | grep -E '^package/(test|examples|bench|scripts)/|\.test\.|cdk\.out'; then
  echo 'The tarball holds files that users do not need.' >&2
  exit 1
fi

echo '-- An ES module app, from the tarball'
mkdir "$work/esm" && cd "$work/esm"
echo '{ "type": "module", "private": true }' >package.json
npm install "$tarball"
cp -r "$root/examples/petstore/"{openapi.yaml,handlers} .
cat >app.js <<'JS'
import assert from 'node:assert/strict';
import { App } from 'aws-cdk-lib';
import { OpenApiStack } from 'cdk-openapi-stack';
import { HttpError } from 'cdk-openapi-stack/runtime';
import { openStore } from 'cdk-openapi-stack/store';
import { startLocal } from 'cdk-openapi-stack/testing';

assert.deepEqual([typeof HttpError, typeof openStore], ['function', 'function']);
const api = await startLocal({ stack: new OpenApiStack(new App(), 'Shop', { spec: 'openapi.yaml', handlers: 'handlers' }) });
await fetch(`${api.url}/pet/seedPets`);
assert.equal((await (await fetch(`${api.url}/pet/1001`)).json()).name, 'Biscuit');
await api.stop();
JS
CDK_VALIDATION=false node app.js

echo '-- The dev command, with its Swagger UI'
cat >dev.js <<'JS'
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const args = ['dev', 'openapi.yaml', '--port', '0', '--json'];
const dev = spawn('node_modules/.bin/cdk-openapi-stack', args, { stdio: ['ignore', 'pipe', 'inherit'] });
const exit = once(dev, 'exit');
try {
  const { url, docsUrl, token } = JSON.parse(await Promise.race([once(dev.stdout, 'data'), exit]));
  assert.equal((await fetch(`${url}/order/inventory`, { headers: { authorization: `Bearer ${token}` } })).status, 200);
  assert.match(await (await fetch(docsUrl)).text(), /swagger-ui/);
} finally {
  dev.kill('SIGINT');
}
assert.deepEqual(await exit, [0, null]);
JS
node dev.js

echo '-- A CommonJS app, written by init'
npx cdk-openapi-stack init openapi.yaml "$work/app"
cd "$work/app"
npm install
npx tsc --noEmit
npm test
# Given any credentials, the CDK's command line asks AWS whose they are.
env -u AWS_ACCESS_KEY_ID -u AWS_SECRET_ACCESS_KEY AWS_SHARED_CREDENTIALS_FILE=/dev/null AWS_CONFIG_FILE=/dev/null \
  npx cdk synth --no-notices --quiet

echo '-- That app and our declarations, under TypeScript 7'
npm install --prefix "$work/seven" typescript@7
"$work/seven/node_modules/.bin/tsc" --noEmit --skipLibCheck false
