// One Lambda environment's life, in a fresh process: load a bundle, make the first call, then many more.
const { bundle, event, calls, refuses } = JSON.parse(process.argv[2]);
const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => 28_000 };

async function main() {
  const started = process.hrtime.bigint();
  // Lambda awaits the module, and its init phase ends there.
  const { handler, ready } = await require(bundle);
  if (ready) await ready;
  const init = Number(process.hrtime.bigint() - started) / 1e6;
  const call = async () => {
    const result = await handler({ ...event }, context);
    if (result.statusCode !== 200) throw new Error(`${bundle} answered ${JSON.stringify(result)}`);
  };
  await call();
  const cold = Number(process.hrtime.bigint() - started) / 1e6;

  // The first half warms the compiler up; the second is timed.
  const halves = [];
  for (let half = 0; half < 2; half++) {
    const from = process.hrtime.bigint();
    for (let made = 0; made < calls / 2; made++) await call();
    const micros = Number(process.hrtime.bigint() - from) / 1e3 / (calls / 2);
    const megabytes = process.memoryUsage.rss() / 2 ** 20;
    globalThis.gc?.();
    halves.push({ micros, megabytes, heap: process.memoryUsage().heapUsed / 2 ** 20 });
  }

  if (refuses && (await handler({ ...event, body: refuses }, context)).statusCode !== 400) {
    throw new Error(`${bundle} does not validate`);
  }
  const [first, second] = halves;
  console.log(
    JSON.stringify({
      init,
      first: cold - init,
      cold,
      warm: second.micros,
      megabytes: second.megabytes,
      growth: second.heap - first.heap,
    }),
  );
}

main().then(() => process.exit(0));
