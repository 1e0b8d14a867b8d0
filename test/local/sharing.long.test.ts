import { crud, spec } from '../model/data/shorthand';
import { range } from '../store/bench';
import { serve } from '../support/serve';

const document = spec(
  { ...crud('/books', 'Book', { type: 'integer' }), 'GET /slow': { operationId: 'slow', out: { most: 'integer' } } },
  { Book: { id: 'integer ro', title: 'string' } },
);
const handlers = {
  'default.ts': `
    let open = 0;
    let most = 0;
    export const slow = async () => {
      most = Math.max(most, ++open);
      await new Promise((resolve) => setTimeout(resolve, 20));
      open--;
      return { most };
    };`,
};

test("built-ins share an instance, while a handler never meets another event's state", async () => {
  const api = await serve(document, { handlers });
  try {
    const json = async (path: string, body?: object): Promise<any> => {
      const init = body && {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      };
      return (await fetch(api.url + path, init)).json();
    };
    await json('/books');
    const [books, slow] = await Promise.all([
      Promise.all(range(60).map((n) => json('/books', { title: `Book ${n}` }))),
      Promise.all(range(8).map(() => json('/slow'))),
    ]);
    expect(books.map(({ title }) => title)).toEqual(range(60).map((n) => `Book ${n}`));
    expect(new Set(books.map(({ id }) => id)).size).toBe(60);
    expect(slow).toEqual(range(8).map(() => ({ most: 1 })));
    expect(api.logs).toEqual([]);
  } finally {
    await api.stop();
  }
}, 60_000);
