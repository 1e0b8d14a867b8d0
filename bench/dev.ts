/** @module The `dev` command: how soon an edit answers, and how it stands up to load. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { buildReleased } from '../scripts/release/versions';
import { PET } from './functions';
import { interleave, median, PETSTORE, printTable, printTarget, ROOT } from './measure';
import { PETSTORE_APP, synthOnce } from './synth';

const CONNECTIONS = 64;
const SECONDS = 20;

interface Running {
  readonly project: string;
  readonly call: (method: string, path: string, body?: object) => Promise<{ status: number; text: string }>;
}

/** Runs the `dev` of the checkout at `root` on a copy of an example. */
async function withDev<T>(
  scratch: string,
  root: string,
  example: string,
  use: (running: Running) => Promise<T>,
): Promise<T> {
  const project = mkdtempSync(join(scratch, 'dev-'));
  for (const name of ['openapi.yaml', 'handlers'])
    cpSync(join(example, name), join(project, name), { recursive: true });
  const args = [join(root, 'bin/cdk-openapi-stack.js'), 'dev', 'openapi.yaml', '--port', '0'];
  const child = spawn(process.execPath, args, { cwd: project, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const agent = new Agent({ keepAlive: true });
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
    return await use({
      project,
      call(method, path, body) {
        // Not fetch, which would take a large share of the cores from the server.
        return new Promise((resolve, reject) => {
          const receive = (response: IncomingMessage): void => {
            let text = '';
            response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
            response.on('end', () => resolve({ status: response.statusCode ?? 0, text }));
          };
          request(url + path, { method, headers, agent }, receive)
            .on('error', reject)
            .end(JSON.stringify(body));
        });
      },
    });
  } finally {
    agent.destroy();
    child.kill('SIGINT');
    await exited;
  }
}

export function reload(scratch: string): Promise<void> {
  return withDev(scratch, ROOT, PETSTORE, async ({ project, call }) => {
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

/** Both builds serve the released example, which has no settings that would save them work. */
export async function load(scratch: string): Promise<void> {
  const { root } = buildReleased();
  const example = join(root, 'examples/petstore');
  const results = {
    '0.1.0': await withDev(scratch, root, example, putUnderLoad),
    ours: await withDev(scratch, ROOT, example, putUnderLoad),
  };
  printTable(
    `${CONNECTIONS} connections for ${SECONDS} s, two writes to three reads`,
    ['', 'Requests a second', 'Median, ms', '4xx', '5xx', 'Pets written', 'Lost'],
    Object.entries(results).map(([name, figures]) => [name, ...Object.values(figures).map((one) => one.toFixed(0))]),
  );
  const { rate, failed, written, lost } = results.ours;
  printTarget('requests a second, to 0.1.0', rate / results['0.1.0'].rate, 'at least', 3);
  printTarget('5xx answers and lost writes', written === 0 ? Infinity : failed + lost, 'at most', 0);
}

async function putUnderLoad({ call }: Running) {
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
  const rate = times.length / (SECONDS + (performance.now() - end) / 1000);

  let lost = 0;
  for (const [id, name] of acknowledged)
    if (!(await call('GET', `/pet/${id}`)).text.includes(JSON.stringify(name))) lost++;
  return { rate, median: median(times), refused, failed, written: acknowledged.size, lost };
}
