/**
 * @module Drives the PetStore's page in headless Chromium, so that CORS, the preflight and Amplify's sign-in are
 * exercised by a real browser. Usage: tsx scripts/browser-test.ts [screenshot.png]
 */
import assert from 'node:assert/strict';
import type { Browser, Page } from 'playwright-core';
import { startSite, type Site } from '../examples/petstore/web/site';
import { launchChromium } from './chromium';

async function step(title: string, run: () => Promise<void>): Promise<void> {
  await run();
  console.log(`ok  ${title}`);
}

/** Records requests as the network stack sees them, since Playwright's own events leave out preflights. */
async function watch(page: Page, origin: string): Promise<string[]> {
  const seen: string[] = [];
  const session = await page.context().newCDPSession(page);
  session.on('Network.requestWillBeSent', ({ request: { url, method, headers } }) => {
    const signed = Object.keys(headers).some((name) => name.toLowerCase() === 'authorization');
    if (url.startsWith(`${origin}/`)) seen.push(`${method} ${new URL(url).pathname}${signed ? ' with token' : ''}`);
  });
  await session.send('Network.enable');
  return seen;
}

async function exercise(browser: Browser, { url, api }: Site): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 900, height: 640 } });
  const requests = await watch(page, api.url);
  const crashes: Error[] = [];
  page.on('pageerror', (error) => crashes.push(error));
  const rows = page.locator('tbody tr');
  const press = async (name: string, outcome: string): Promise<void> => {
    await page.getByRole('button', { name }).click();
    await page.getByRole('status').getByText(outcome).waitFor();
  };
  const poolCalls: string[] = [];
  page.on('request', (request) => {
    if (!request.url().startsWith(api.cognitoEndpoint)) return;
    const { AuthFlow, ChallengeName } = request.postDataJSON() as Record<string, string | undefined>;
    poolCalls.push(AuthFlow ?? ChallengeName ?? String(request.headers()['x-amz-target']).replace(/.*\./, ''));
  });
  const add = async (outcome: string): Promise<void> => {
    await page.getByLabel('Name').fill('<b>Noodle</b>');
    await page.getByLabel('Tags').fill('calm, new');
    await press('Add pet', outcome);
  };

  await step('lists the pets from another origin', async () => {
    await fetch(`${api.url}/pet/seedPets`);
    await page.goto(url);
    await rows.nth(3).waitFor();
    assert.deepEqual((await rows.locator('td:nth-child(2)').allTextContents()).sort(), [
      'Biscuit',
      'Clover',
      'Mango',
      'Pepper',
    ]);
    assert.deepEqual(requests, ['GET /pet/findByStatus']);
  });

  await step('is refused without a token', async () => {
    await add('Sign in first.');
    assert.equal(await rows.count(), 4);
  });

  await step("signs up, within the pool's password policy", async () => {
    await page.getByLabel('Email').fill('clerk@example.com');
    await page.getByLabel('Password').fill('short');
    await press('Sign up', 'InvalidPasswordException');
    await page.getByLabel('Password').fill('Correct-horse-1');
    await press('Sign up', 'A code was sent');
    await press('Sign in', 'CONFIRM_SIGN_UP');
  });

  await step('confirms with the code', async () => {
    await page.getByLabel('Code').fill('wrong');
    await press('Confirm', 'CodeMismatchException');
    await page.getByLabel('Code').fill(api.messages.at(-1)?.code ?? '');
    await press('Confirm', 'Confirmed.');
  });

  await step('signs in by SRP, and only with the right password', async () => {
    await page.getByLabel('Password').fill('Correct-horse-2');
    await press('Sign in', 'Incorrect username or password.');
    await page.getByLabel('Password').fill('Correct-horse-1');
    await press('Sign in', 'Signed in.');
    assert.deepEqual(poolCalls.slice(-2), ['USER_SRP_AUTH', 'PASSWORD_VERIFIER']);
  });

  await step('adds a pet with the token, after a preflight', async () => {
    await add('Added <b>Noodle</b>.');
    assert.ok(requests.includes('POST /pet with token'), String(requests));
    assert.ok(requests.includes('OPTIONS /pet'), String(requests));
    if (process.argv[2]) await page.screenshot({ path: process.argv[2] });
  });

  await step('finds it again after a reload', async () => {
    await page.reload();
    await rows.nth(4).waitFor();
    const cells = await rows.filter({ hasText: 'Noodle' }).locator('td').allTextContents();
    assert.deepEqual(cells.slice(1), ['<b>Noodle</b>', 'available', 'calm, new']);
    await page.getByText('You are clerk@example.com.').waitFor();
  });

  await step('signs out, and is refused again', async () => {
    await press('Sign out', 'Signed out.');
    assert.equal(poolCalls.at(-1), 'RevokeToken');
    await add('Sign in first.');
  });

  await step('is kept out under an origin that is not allowed', async () => {
    await page.goto(url.replace('127.0.0.1', 'localhost'));
    await page.getByRole('status').getByText('Failed to fetch').waitFor();
    assert.equal(await rows.count(), 0);
  });
  assert.deepEqual(crashes, []);
}

async function main(): Promise<void> {
  process.env.CDK_VALIDATION = 'false';
  const browser = await launchChromium();
  try {
    const site = await startSite();
    await exercise(browser, site).finally(site.stop);
  } finally {
    await browser.close();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
