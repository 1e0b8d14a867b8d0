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
  const wrapped = wrapBuiltIns(scratch, example);
  const results = await interleave(3, {
    '0.1.0': () => withDev(scratch, root, example, putUnderLoad),
    ours: () => withDev(scratch, ROOT, example, putUnderLoad),
    '0.1.0, with handlers': () => withDev(scratch, root, wrapped, putUnderLoad),
    'ours, with handlers': () => withDev(scratch, ROOT, wrapped, putUnderLoad),
  });
  printTable(
    `${CONNECTIONS} connections for ${SECONDS} s, two writes to three reads`,
    ['', 'Requests a second', 'Median, ms', 'Pets written'],
    Object.entries(results).map(([name, figures]) => [name, ...Object.values(figures).map((one) => one.toFixed(0))]),
  );
  printTarget('requests a second, to 0.1.0', results.ours.rate / results['0.1.0'].rate, 'at least', 3);
}

/** A copy of the example with a handler on each route of the load, which passes the call on. */
function wrapBuiltIns(scratch: string, example: string): string {
  const copy = join(scratch, 'wrapped');
  cpSync(example, copy, { recursive: true });
  const operations = { pet: ['getPetById', 'findPetsByTags'], petSecure: ['addPet', 'updatePet'] };
  for (const [tag, names] of Object.entries(operations)) {
    const source = names.map((name) => `export const ${name} = ({ builtIn }) => builtIn();`).join('\n');
    writeFileSync(join(copy, `handlers/${tag}.ts`), source);
  }
  return copy;
}

/** Fails on any answer but 200, and on any write that is lost, since a median would hide them. */
async function putUnderLoad({ call }: Running) {
  const acknowledged = new Map<number, string>();
  const times: number[] = [];
  const timed = async (...args: Parameters<typeof call>): Promise<{ id: number; name: string }> => {
    const started = performance.now();
    const { status, text } = await call(...args);
    times.push(performance.now() - started);
    if (status !== 200) throw new Error(`${args[0]} ${args[1]} answered ${status}: ${text}`);
    return JSON.parse(text) as { id: number; name: string };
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
      await timed('GET', `/pet/${pet.id}`);
      const renamed = await timed('PUT', '/pet', { ...pet, name: `${pet.name} renamed` });
      acknowledged.set(pet.id, renamed.name);
      await timed('GET', `/pet/findByTags?tags=${tag}`);
      await timed('GET', `/pet/${pet.id}`);
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  const rate = times.length / (SECONDS + (performance.now() - end) / 1000);

  for (const [id, name] of acknowledged) {
    const { text } = await call('GET', `/pet/${id}`);
    if (!text.includes(JSON.stringify(name))) throw new Error(`The write of pet ${id} was lost: ${text}`);
  }
  return { rate, median: median(times), written: acknowledged.size };
}
