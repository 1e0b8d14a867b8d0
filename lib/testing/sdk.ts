/** @module Makes the SDK's clients for a test. */

const QUIET = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';

/** The SDK's notice about old versions of Node.js concerns neither such a client nor the deployed functions. */
export function quietly<Client>(create: () => Client): Client {
  if (process.env[QUIET] !== undefined) return create();
  process.env[QUIET] = 'true';
  try {
    return create();
  } finally {
    delete process.env[QUIET];
  }
}
