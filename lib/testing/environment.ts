/** @module Settings that libraries take only from the environment, given without changing it for the test. */

/** A value of the user's own comes first. */
function withVariable<Result>(name: string, value: string, use: () => Result): Result {
  if (process.env[name] !== undefined) return use();
  process.env[name] = value;
  try {
    return use();
  } finally {
    delete process.env[name];
  }
}

/** The SDK's notice about old versions of Node.js concerns neither a test's client nor the deployed functions. */
export function quietly<Client>(create: () => Client): Client {
  return withVariable('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', 'true', create);
}

/** If `load` is the first to load esbuild, that keeps no thread. Starting one takes longer than the few runs it would serve. */
export function withoutEsbuildThread<Loaded>(load: () => Loaded): Loaded {
  return withVariable('ESBUILD_WORKER_THREADS', '0', load);
}
