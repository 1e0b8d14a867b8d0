import { join } from 'node:path';
import { parse } from 'yaml';
import { specFromTypes } from '../../../lib/cli/init/sample-spec';
import { planApi } from '../../../lib/model';
import { folderWith, serve } from '../../support/serve';

const MODELS = `
import type { Author } from './people';
export * from './people';

export enum Genre { Novel = 'novel', Poetry = 'poetry' }
export type BookId = number;
type Format = { kind: 'print'; pages: number } | { kind: 'audio'; minutes: number };

export abstract class Stamped {
  createdAt!: Date;
}

/** Something to read. */
export class Book extends Stamped {
  /** On the spine. */
  id!: BookId;
  /**
   * As on the cover.
   * @minLength 1
   */
  title = '';
  genre!: Genre;
  format?: Format;
  state: 'draft' | 'published' = 'draft';
  publishedAt?: Date | null;
  author!: Author;
  size?: [number, number];
  tags?: Tree<string>;
  sequelId?: Book['id'];
  copies?: Map<string, bigint>;
  shelves?: Set<string>;
  private cache?: Map<string, string>;
  describe(): string { return this.title; }
}

export interface Review { bookId: BookId; stars: 1 | 2 | 3; reviewerId: number }
export type CreateBookInput = Omit<Book, 'id'>;
export interface Tree<T> { value: T; children: Tree<T>[] }
export type Listener = (book: Book) => void;
export const shelve = (book: Book) => book;
`;
const PEOPLE = `
import type { Book } from './models';
export interface Address { city: string }
export interface Author { id: string; name: string; password: string; home?: Address; books: Book[] }
`;

function from(files: Record<string, string>) {
  const folder = folderWith(files);
  const spec = specFromTypes([join(folder, 'models.ts')], join(folder, 'library'));
  return { ...spec, schemas: parse(String(spec.files.get('openapi.yaml'))).components.schemas };
}

describe('a spec from types', () => {
  const { api, schemas, notes } = from({ 'models.ts': MODELS, 'people.ts': PEOPLE });
  const plan = planApi(api);
  const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

  test('has secured CRUD, all built in, for what is stored', () => {
    expect(plan.data.entities.map(({ name }) => name)).toEqual(['Author', 'Book', 'Review']);
    expect(plan.operations.map(({ servedBy, access }) => `${servedBy} ${access.auth}`)).toEqual(
      Array(15).fill('built-in required'),
    );
    expect(api.warnings).toEqual([]);
  });

  test('keeps doc comments, enums, unions, dates and tuples, and no code', () => {
    const { description, properties } = schemas.Book;
    expect(description).toBe('Something to read.');
    expect(schemas.Genre).toEqual({ type: 'string', enum: ['novel', 'poetry'] });
    expect(properties).toEqual({
      id: { type: 'integer', description: 'On the spine.' },
      createdAt: { type: 'string', format: 'date-time', readOnly: true },
      title: { type: 'string', description: 'As on the cover.', minLength: 1 },
      genre: ref('Genre'),
      format: { anyOf: [expect.objectContaining({ required: ['kind', 'pages'] }), expect.anything()] },
      state: { type: 'string', enum: ['draft', 'published'] },
      publishedAt: { anyOf: [{ type: 'string', format: 'date-time' }, { type: 'null' }] },
      author: ref('Author'),
      size: { type: 'array', items: { type: 'number' }, minItems: 2, maxItems: 2 },
      tags: ref('TreeString'),
      sequelId: { type: 'integer' },
      copies: { type: 'object', additionalProperties: { type: 'integer', format: 'int64' } },
      shelves: { type: 'array', items: { type: 'string' }, uniqueItems: true },
    });
  });

  test('makes references of ids and of embedded things, and a collection of the way back', () => {
    const [author, book, review] = plan.data.entities.map(({ model }) => model);
    expect(book.relations).toMatchObject([
      { field: 'author', target: 'Author' },
      { field: 'sequelId', target: 'Book' },
    ]);
    expect(review.relations).toMatchObject([{ field: 'bookId', target: 'Book' }]);
    expect(author.collections).toEqual([{ field: 'books', source: 'Book', via: 'author' }]);
  });

  test('says what it changed and left out', () => {
    expect(notes).toEqual([
      expect.stringContaining('Author.password looks like a secret'),
      expect.stringContaining('Review has no id'),
      expect.stringContaining('Book.author leads back to Book, so a response may'),
      'Left out, as a base type or the shape of a message: CreateBookInput.',
    ]);
  });
});

describe('types as a team writes them', () => {
  const { api, schemas, notes, files } = from({
    'models.ts': `
      export enum Priority { Low, High }
      export interface Person { readonly id: string; /** @format email */ email: string; tasks: Task[] }
      export interface Category { id: number; parentId: number | null }
      export interface Task {
        id: string;
        /** @default "todo" */
        stage: 'todo' | 'done';
        priority?: Priority;
        assignee: Person;
        reviewerId?: Person['id'];
        categories: Category[];
      }
      export interface ApiError { code: number; message: string }`,
  });

  test('keep what they say', () => {
    const { entities } = planApi(api).data;
    expect(entities.map(({ name }) => name)).toEqual(['Category', 'Person', 'Task']);
    expect(entities[0].model.relations).toMatchObject([{ field: 'parentId', target: 'Category' }]);
    expect(schemas.Person.properties).toMatchObject({ id: { readOnly: true }, email: { format: 'email' } });
    expect(schemas.Priority.description).toBe('0: Low, 1: High');
    expect(notes).toContainEqual(expect.stringContaining('Person.tasks lists by Task.assignee. To list by reviewerId'));
  });

  test('give an API in which an id names an embedded item', async () => {
    const local = await serve(parse(String(files.get('openapi.yaml'))));
    const headers = { authorization: `Bearer ${await local.token()}`, 'content-type': 'application/json' };
    const call = async (path: string, body?: object): Promise<any> =>
      (await fetch(local.url + path, { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) })).json();
    try {
      const { id } = await call('/people', { email: 'ann@example.com' });
      const category = await call('/categories', { parentId: null });
      const task = await call('/tasks', { assignee: { id }, categories: [{ id: category.id }] });
      expect(task).toMatchObject({ stage: 'todo', assignee: { email: 'ann@example.com' }, categories: [category] });
      expect((await call(`/people/${id}`)).tasks).toMatchObject([{ id: task.id }]);
      expect(await call('/tasks', {})).toMatchObject({ status: 400 });
    } finally {
      await local.stop();
    }
  });
});

test.each([
  ['export interface A {\n  id: string;;:\n}', /models\.ts:2:\d+: /],
  ["import { B } from './b';\nexport interface A { id: string; b: B }", /models\.ts:2:37: The type B is unknown/],
  ['export const a = 1;\ninterface B { id: string }', /No interface, type or class/],
])('%j is refused', (text, message) => {
  expect(() => from({ 'models.ts': text })).toThrow(message);
});
