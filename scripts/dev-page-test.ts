/**
 * @module Drives the home page of `dev` in headless Chromium, on the PetStore.
 * Usage: tsx scripts/dev-page-test.ts [folder for screenshots]
 */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import type { Ready } from '../lib/cli/dev/banner';
import { launchChromium } from './chromium';

const MARKUP = '<img src=x onerror="document.title=1"><b>Noodle</b>';
const SEED = `export const seed = async ({ store, createUser }) => {
  await store.Pet.create({ name: ${JSON.stringify(MARKUP)}, photoUrls: [] });
  await store.Pet.create({ id: 9007199254740993n, name: 'Long '.repeat(30), photoUrls: [] });
  for (let n = 0; n < 28; n++) {
    const name = ['Biscuit', 'Clover', 'Mango', 'Pepper'][n % 4];
    await store.Pet.create({ name, petStatus: 'available', category: { name: 'Cats' }, tags: [{ name: 'calm' }], photoUrls: [] });
  }
  await createUser({ email: 'ann@example.com', password: 'Correct-horse-1' });
};`;

async function step(title: string, run: () => Promise<void>): Promise<void> {
  await run();
  console.log(`ok  ${title}`);
}

async function exercise(page: Page, ready: Ready): Promise<void> {
  const faults: unknown[] = [];
  page.on('pageerror', (error) => faults.push(error));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on(
    'request',
    (request) =>
      /^(data|blob):/.test(request.url()) || request.url().startsWith(ready.url) || faults.push(request.url()),
  );
  const rows = page.locator('tbody tr:visible:has(td)');
  const open = (name: string): Promise<void> => page.getByRole('link', { name, exact: true }).first().click();
  const capture = async (name: string): Promise<unknown> =>
    process.argv[2] && page.screenshot({ path: join(process.argv[2], `${name}.png`) });

  await step('shows the entities, and an arrow for each reference', async () => {
    await page.goto(ready.homeUrl);
    await page.locator('.graph path').nth(2).waitFor({ state: 'attached' });
    assert.deepEqual((await page.locator('.entity h3').allTextContents()).sort(), ['Category', 'Order', 'Pet', 'Tag']);
    assert.equal(await page.locator('.graph path').count(), 3);
    await capture('overview');
  });

  await step('says what serves each operation', async () => {
    assert.match(
      await rows.filter({ hasText: 'getPetById' }).innerText(),
      /GET\s*\/pet\/\{petId\}.*Built in\s*read Pet/s,
    );
    await page.getByLabel('Filter operations').fill('inventory');
    assert.match(await rows.innerText(), /Handler\s*handlers.orderSecure\.ts/);
  });

  await step('shows stored text as text', async () => {
    await open('Items');
    await page.getByRole('navigation', { name: 'Entities' }).getByText('Pet').click();
    await page.getByText(MARKUP, { exact: true }).waitFor();
    assert.equal(await page.locator('main img, main b').count(), 0);
    assert.equal(await rows.count(), 25);
    await capture('items');
  });

  await step('turns pages, and rounds no number', async () => {
    await page.getByRole('button', { name: 'Next' }).click();
    await page.getByText('9007199254740993').waitFor();
    assert.equal(await rows.count(), 5);
    assert.ok(await page.getByRole('button', { name: 'Next' }).isDisabled());
    await page.getByRole('button', { name: 'Previous' }).click();
    await page.getByText(MARKUP, { exact: true }).waitFor();
  });

  await step('lists users, and the code that one is mailed', async () => {
    await open('Users');
    assert.match(await rows.filter({ hasText: 'ann@example.com' }).innerText(), /CONFIRMED/);
    await capture('users');
    await fetch(ready.cognitoEndpoint ?? '', {
      method: 'POST',
      headers: { 'x-amz-target': 'AWSCognitoIdentityProviderService.ForgotPassword' },
      body: JSON.stringify({ ClientId: ready.userPoolClientId, Username: 'ann@example.com' }),
    });
    await open('Mail');
    assert.match(await rows.filter({ hasText: 'password reset' }).innerText(), /ann@example\.com.*\d{6}/s);
    await capture('mail');
  });

  await step('fits a phone, and leads to Swagger UI', async () => {
    await page.setViewportSize({ width: 390, height: 760 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await open('Overview');
    await page.locator('.graph').waitFor();
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 390);
    await capture('phone');
    await open('Swagger UI');
    await page.locator('.opblock').first().waitFor();
  });
  assert.deepEqual(faults, []);
}

async function main(): Promise<void> {
  const cwd = mkdtempSync(join(tmpdir(), 'cdk-openapi-stack-'));
  cpSync(join(__dirname, '../examples/petstore'), cwd, { recursive: true });
  writeFileSync(join(cwd, 'seed.ts'), SEED);
  const program = ['--import', pathToFileURL(require.resolve('tsx')).href, join(__dirname, '../lib/cli/main.ts')];
  const dev = spawn(process.execPath, [...program, 'dev', 'openapi.yaml', '--port', '0', '--json'], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(dev, 'exit');
  try {
    const [line] = await Promise.race([once(createInterface(dev.stdout), 'line'), ended]);
    assert.equal(typeof line, 'string', 'dev ended before it was ready');
    const browser = await launchChromium();
    try {
      await exercise(await browser.newPage({ viewport: { width: 1100, height: 720 } }), JSON.parse(line) as Ready);
    } finally {
      await browser.close();
    }
  } finally {
    dev.kill();
    await ended;
    rmSync(cwd, { recursive: true, force: true });
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
