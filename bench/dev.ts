/** @module The `dev` command: how soon an edit answers, and how it stands up to load. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PET } from './functions';
import { interleave, median, PETSTORE, printTable, printTarget, ROOT } from './measure';
import { PETSTORE_APP, synthOnce } from './synth';

const CONNECTIONS = 64;
const SECONDS = 30;

interface Running {
  readonly project: string;
  readonly call: (method: string, path: string, body?: object) => Promise<{ status: number; text: string }>;
}

async function withDev(scratch: string, use: (running: Running) => Promise<void>): Promise<void> {
  const project = mkdtempSync(join(scratch, 'dev-'));
  for (const name of ['openapi.yaml', 'handlers'])
    cpSync(join(PETSTORE, name), join(project, name), { recursive: true });
  const args = [join(ROOT, 'bin/cdk-openapi-stack.js'), 'dev', 'openapi.yaml', '--port', '0'];
  const child = spawn(process.execPath, args, { cwd: project, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    const [url, token] = await new Promise<[string, string]>((ready, fail) => {
      let output = '';
      void exited.then(() => fail(new Error(`dev ended early: ${output}`)));
      child.stdout.on('data', (chunk: Buffer) => {
        if (output.length < 20_000) output += chunk.toString();
        const found = /(http:\/\/127\.0\.0\.1:\d+)[^]*?(eyJ[\w.-]+)[^\w.-]/.exec(output);
        if (found) ready([found[1]!, found[2]!]);
      });
    });
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    await use({
      project,
      async call(method, path, body) {
        const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
        return { status: response.status, text: await response.text() };
      },
    });
  } finally {
    child.kill('SIGINT');
    await exited;
  }
}

export function reload(scratch: string): Promise<void> {
  return withDev(scratch, async ({ project, call }) => {
    const file = join(project, 'handlers/orderSecure.ts');
    const original = readFileSync(file, 'utf8');
    let edition = 1000;
    const { edit, synth } = await interleave(7, {
      synth: async () => ({ seconds: (await synthOnce(scratch, 'ours', PETSTORE_APP)).seconds }),
      async edit() {
        const started = performance.now();
        edition++;
        writeFileSync(
          file,
          original.replace(/store\.Pet\.countBy\(.*?\)/, `$&.then((counts) => ({ ...counts, edition: ${edition} }))`),
        );
        while (!(await call('GET', '/order/inventory')).text.includes(String(edition))) {
          if (performance.now() - started > 30_000) throw new Error('The edit never answered.');
          await setTimeout(20);
        }
        return { seconds: (performance.now() - started) / 1000 };
      },
    });
    printTable(
      'Reload',
      ['', 'Seconds'],
      [
        ['From saving a handler to its new answer', edit.seconds],
        ['One synth', synth.seconds],
      ],
    );
    printTarget('reload, to one synth', edit.seconds / synth.seconds, 'at most', 1);
  });
}

export function load(scratch: string): Promise<void> {
  return withDev(scratch, async ({ call }) => {
    const acknowledged = new Map<number, string>();
    const times: number[] = [];
    let [failed, refused] = [0, 0];
    const timed = async (...args: Parameters<typeof call>): Promise<{ id: number; name: string } | undefined> => {
      const started = performance.now();
      const { status, text } = await call(...args);
      times.push(performance.now() - started);
      if (status >= 500) failed++;
      else if (status !== 200) refused++;
      return status === 200 ? (JSON.parse(text) as { id: number; name: string }) : undefined;
    };

    const end = performance.now() + SECONDS * 1000;
    const connection = async (_: unknown, index: number): Promise<void> => {
      for (let turn = 0; performance.now() < end; turn++) {
        const tag = `batch-${index}-${turn >> 2}`;
        const pet = await timed('POST', '/pet', {
          ...PET,
          name: `${index}-${turn}`,
          tags: [...PET.tags, { name: tag }],
        });
        if (pet === undefined) continue;
        await timed('GET', `/pet/${pet.id}`);
        const renamed = await timed('PUT', '/pet', { ...pet, name: `${pet.name} renamed` });
        acknowledged.set(pet.id, (renamed ?? pet).name);
        await timed('GET', `/pet/findByTags?tags=${tag}`);
        await timed('GET', `/pet/${pet.id}`);
      }
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, connection));

    let lost = 0;
    for (const [id, name] of acknowledged)
      if (!(await call('GET', `/pet/${id}`)).text.includes(JSON.stringify(name))) lost++;
    printTable(
      `${CONNECTIONS} connections for ${SECONDS} s, two writes to three reads`,
      ['Requests', 'Median, ms', '4xx', '5xx', 'Pets written', 'Lost'],
      [[times.length, median(times), refused, failed, acknowledged.size, lost].map((figure) => figure.toFixed(0))],
    );
    printTarget('5xx answers and lost writes', acknowledged.size === 0 ? Infinity : failed + lost, 'at most', 0);
  });
}
