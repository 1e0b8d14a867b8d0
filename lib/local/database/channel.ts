/**
 * @module Inside an instance, carries the store's calls to the embedded database over the channel to the pool.
 *
 * HTTP, and a signature that nothing here checks, would be over half of what a call costs. The SDK still writes,
 * reads and retries each call, and the role's policy still applies. A handler's own clients use HTTP.
 */

export interface StoreCall {
  readonly kind: 'call';
  readonly id: number;
  readonly target: string;
  readonly body: string;
}

/** The routes that run none of the app's code, and so can take several events at once. */
export interface SharedRoutes {
  readonly kind: 'shared';
  readonly routeKeys: readonly string[];
}

export interface StoreAnswer {
  readonly id: number;
  readonly status: number;
  readonly body: string;
}

interface SdkRequest {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | string;
}

/** Returns what takes each answer. */
export function openStoreChannel(send: (message: StoreCall | SharedRoutes) => void): (answer: StoreAnswer) => void {
  const waiting = new Map<number, (answer: StoreAnswer) => void>();
  let calls = 0;

  async function handle({ headers, body: sent }: SdkRequest): Promise<object> {
    const { status, body } = await new Promise<StoreAnswer>((resolve) => {
      waiting.set(++calls, resolve);
      const text = typeof sent === 'string' ? sent : Buffer.concat([sent]).toString();
      send({ kind: 'call', id: calls, target: headers['x-amz-target'] ?? '', body: text });
    });
    return { response: { statusCode: status, headers: {}, body: Buffer.from(body) } };
  }

  const settings = { requestHandler: { handle }, signer: { sign: async (request: SdkRequest) => request } };
  const shareRoutes = (routeKeys: readonly string[]): void => send({ kind: 'shared', routeKeys });
  const endpoint = process.env.AWS_ENDPOINT_URL_DYNAMODB;
  // Read by `store/client.ts`. The function's code may have chosen another database by then.
  Object.defineProperty(globalThis, Symbol.for('cdk-openapi-stack.localRun'), {
    get: () => (process.env.AWS_ENDPOINT_URL_DYNAMODB === endpoint ? { settings, shareRoutes } : undefined),
  });
  return (answer) => {
    waiting.get(answer.id)?.(answer);
    waiting.delete(answer.id);
  };
}
