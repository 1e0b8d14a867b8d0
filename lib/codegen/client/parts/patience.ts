/** @module How long a call may take, and how often it is tried. */

/** Rejects as soon as time is up or the caller aborts, even if `work` is waiting for something that ignores signals. */
export function withinTimeout<T>(
  timeout: number,
  outer: AbortSignal | null | undefined,
  work: (signal: AbortSignal, deadline: number) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  const abort = () => controller.abort(outer?.reason);
  const expire = () => controller.abort(new DOMException(`No answer within ${timeout} ms.`, 'TimeoutError'));
  const timer = setTimeout(expire, Math.min(timeout, 2 ** 31 - 1));
  outer?.addEventListener('abort', abort);
  return new Promise<T>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    if (outer?.aborted) abort();
    else work(signal, Date.now() + timeout).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    outer?.removeEventListener('abort', abort);
  });
}

/** `prepare` runs before each try and returns the function that sends. Only failures of the latter are retried. */
export async function withRetries(
  retries: number,
  signal: AbortSignal,
  deadline: number,
  prepare: () => Promise<() => Promise<Response>>,
): Promise<[Response, Uint8Array]> {
  for (let tried = 0; ; tried++) {
    const send = await prepare();
    signal.throwIfAborted();
    let pause = Math.random() * Math.min(200 * 2 ** tried, 5000);
    const lastTry = () => !(tried < retries && Date.now() + pause < deadline);
    try {
      const response = await send();
      const bytes = new Uint8Array(await response.arrayBuffer());
      const after = response.headers.get('retry-after') ?? '';
      pause += Math.max(0, Number(after) * 1000 || Date.parse(after) - Date.now() || 0);
      if (![408, 429, 500, 502, 503, 504].includes(response.status) || lastTry()) return [response, bytes];
    } catch (error) {
      if (lastTry()) throw error;
    }
    signal.throwIfAborted();
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, pause);
      signal.addEventListener('abort', () => clearTimeout(timer));
    });
  }
}
