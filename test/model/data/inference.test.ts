import { petStoreSpec } from '../../support/specs';
import { allHabits, HABITS } from './habits';
import { crud, entity, planOf, raw, spec, type Call, type Short } from './shorthand';

const Book = { id: 'integer ! ro', title: 'string !', genre: 'novel|poetry', published: 'date-time' };
const library = (calls: Record<string, Call> = {}, schemas: Record<string, Short> = {}) =>
  planOf(spec({ ...crud('/books', 'Book'), ...calls }, { Book, ...schemas }));

describe('ordinary CRUD', () => {
  test.each(Object.entries(HABITS))('%s', (_, [calls, schemas]) => {
    expect(planOf(spec(calls, schemas)).unserved).toEqual([]);
  });

  test('views of one thing are one entity, named without their suffixes', () => {
    const plan = planOf(allHabits());
    expect(plan.names).toEqual([
      'Archive',
      'Author',
      'Book',
      'Box',
      'Branch',
      'Chore',
      'Club',
      'Comment',
      'Essay',
      'Footnote',
      'Genre',
      'Hook',
      'Imprint',
      'Letter',
      'Lock',
      'Locker',
      'Memo',
      'Post',
      'Publisher',
      'Reading',
      'ReadingList',
      'Room',
      'SearchProfile',
      'Venue',
    ]);
    expect(plan.data.entities.find(({ name }) => name === 'Book')!.views).toEqual([
      'BookRead',
      'BookCreate',
      'BookUpdate',
    ]);
    expect(['Book', 'Author', 'Branch', 'Essay', 'ReadingList'].map((name) => plan.model(name).id)).toEqual([
      { field: 'id', type: 'integer', assign: 'counter' },
      { field: 'id', type: 'string', assign: 'uuid' },
      { field: 'code', type: 'string', assign: 'never' },
      { field: 'id', type: 'string', assign: 'uuid' },
      { field: '_id', type: 'string', assign: 'uuid' },
    ]);
  });

  test('nothing depends on the order of the document, on operationIds or on tags', () => {
    const reversed = (value: any): any => Object.fromEntries(Object.entries(value).reverse());
    const other = allHabits();
    other.paths = reversed(other.paths);
    other.components.schemas = reversed(other.components.schemas);
    let count = 0;
    for (const path of Object.keys(other.paths)) {
      other.paths[path] = reversed(other.paths[path]);
      for (const operation of Object.values<any>(other.paths[path]))
        Object.assign(operation, { operationId: `login${count++}`, tags: ['search'] });
    }
    const essence = ({ data, operations }: ReturnType<typeof planOf>) => [
      data.entities.map(({ model }) => model),
      Object.fromEntries(operations.map(({ operation, inference }) => [operation.method + operation.path, inference])),
    ];
    expect(essence(planOf(other))).toEqual(essence(planOf(allHabits())));
  });

  test.each<[Short, Short, string]>([
    ['string', 'integer', 'counter'],
    [raw('string', { pattern: '^[0-9]+$' }), 'string', 'counter'],
    ['string', raw('string', { pattern: '^[0-9a-f]{24}$' }), 'never'],
    [raw('integer', { minimum: 1000 }), 'integer', 'never'],
  ])('an id of %j, named by a parameter of %j, is assigned by %s', (id, type, assign) => {
    const plan = planOf(spec(crud('/books', 'Book', { type }), { Book: { id, title: 'string' } }));
    expect(plan.model('Book').id.assign).toBe(assign);
  });

  test.each<[string, object, string]>([
    ['200 201', {}, 'Creates or replaces one Book by id.'],
    ['200 201', { 'x-action': 'replace' }, 'Replaces one Book by id.'],
    ['200 201 404', {}, 'Replaces one Book by id.'],
    ['201', {}, 'Replaces one Book by id.'],
  ])('beside a POST, a PUT that answers %s, with %j: %s', (statuses, rest, reason) => {
    const responses = Object.fromEntries(statuses.split(' ').map((status) => [status, { description: 'Done' }]));
    expect(library({ 'PUT /books/{id}': { in: 'Book', responses, ...rest } }).reason('PUT /books/{id}')).toBe(reason);
  });

  test.each([
    [201, {}, ['Book', 'Remark']],
    [200, {}, ['Book']],
    [201, { "DELETE /remarks('{code}')": {} }, ['Book']],
  ])('what has no id, is posted with %i and is listed, beside %j, leaves the entities %j', (status, more, names) => {
    const calls = { 'POST /remarks': { out: 'Remark', status }, 'GET /remarks': { out: 'Remark[]' }, ...more };
    expect(library(calls, { Remark: { text: 'string' } }).names).toEqual(names);
  });

  test('a job that is started and polled, and a page under a parameter, are not items', () => {
    const page = { data: 'Bin[]', page: 'integer', results: 'integer' };
    const calls = {
      'POST /export': { in: 'Export', out: 'Export' },
      'GET /export/{id}': { out: 'Export' },
      'POST /bins': { in: 'Bin', out: 'Bin' },
      'GET /bins/{roomId}': { out: page },
    };
    const plan = library(calls, { Export: { id: 'string', format: 'string' }, Bin: { id: 'string', label: 'string' } });
    expect([plan.kind('POST /export'), plan.kind('GET /bins/{roomId}')]).toEqual([undefined, undefined]);
  });

  test('a required flag that could start either way is not guessed', () => {
    const calls = crud('/desks', 'Desk', { input: { active: 'boolean' } });
    const plan = library(calls, { Desk: { id: 'string !', active: 'boolean !' } });
    expect(plan.reason('POST /desks')).toMatch(/"active" is required of Desk but optional/);
  });

  test.each<[unknown, number]>([
    [undefined, 1],
    [true, 0],
    [false, 0],
  ])('what a private item creates on mention, with x-entity: %s, has %i warnings', (settings, count) => {
    const Book = entity({ id: 'string', labels: 'Label[]' }, { owner: 'userId' });
    const Label = entity({ id: 'integer', name: 'string' }, settings);
    const { warnings } = planOf(spec(crud('/books', 'Book', { security: [{ bearer: [] }] }), { Book, Label }));
    expect(warnings.filter(({ code }) => code === 'sharedMention')).toHaveLength(count);
  });

  test('the example, without its settings, has its eleven built-ins, relations and indexes', () => {
    const document = petStoreSpec();
    for (const schema of Object.values<any>(document.components.schemas)) delete schema['x-entity'];
    const plan = planOf(document);
    expect(plan.unserved.map((line) => line.split(':')[0]).sort()).toEqual([
      'GET /order/inventory',
      'GET /pet/seedPets',
      'POST /pet/{petId}',
    ]);
    expect(plan.names).toEqual(['Category', 'Order', 'Pet', 'Tag']);
    expect(plan.model('Pet').relations).toEqual([
      { field: 'category', target: 'Category', shows: 'item', many: false, onDelete: 'unlink' },
      { field: 'tags', target: 'Tag', shows: 'item', many: true, onDelete: 'unlink' },
    ]);
    expect(plan.model('Order').relations).toEqual([
      { field: 'petId', target: 'Pet', shows: 'id', many: false, onDelete: 'keep' },
    ]);
    expect(plan.model('Pet').indexes.map(({ fields }) => fields)).toEqual([[], ['petStatus'], ['tags'], ['category']]);
    expect(plan.model('Tag')).toMatchObject({ createdOnMention: { nameField: 'name' }, unique: ['name'] });
  });
});

describe('what is never guessed', () => {
  test.each<[string, Call, string]>([
    ['POST /books/{id}/cancel', { in: { title: 'string' }, out: 'Book' }, 'something to be done'],
    ['POST /books/{id}/copies', { in: 'Book', out: 'Book' }, '"copies" means'],
    ['POST /books/{id}', { in: 'Book', out: 'Book' }, 'no fixed meaning'],
    ['POST /books/search', { in: 'Book', out: 'Book[]' }, 'something to be done'],
    ['POST /books/batch', { in: 'Book[]', out: 'Book[]' }, 'something to be done'],
    ['POST /drafts', { in: 'Book', out: 'Book' }, '"drafts" means'],
    ['GET /books/search', { out: 'Book[]', query: { title: 'string' } }, 'something to be done'],
    ['GET /books/popular', { out: 'Book[]' }, '"popular" means'],
    ['GET /books/latest', { out: 'Book' }, '"latest" means'],
    ['GET /books/findByMood', { out: 'Book[]' }, 'promises a filter'],
    ['GET /books/{id}/similar', { out: 'Book[]' }, '"similar" means'],
    ['GET /books/{id}/books', { out: 'Book[]' }, 'No field of Book'],
    ['GET /me/books', { out: 'Book[]' }, 'the caller'],
    ['GET /users/me/books', { out: 'Book[]' }, 'the caller'],
    ['GET /archived/books', { out: 'Book[]' }, 'only some'],
    ['GET /readers/{readerId}/books', { out: 'Book[]' }, '"readerId"'],
    ['DELETE /favourites/{bookId}', {}, 'No entity'],
    ['DELETE /books', {}, 'no fixed meaning'],
    ['PUT /books', { in: 'Book[]' }, 'which Book'],
    ['GET /books', { out: 'Book[]', query: { q: 'string' } }, '"q" has no known meaning'],
    ['GET /books', { out: 'Book[]', query: { sort: 'title|genre' } }, '"sort"'],
    ['GET /books', { out: 'Book[]', query: { genre: 'novel|poetry|all' } }, '"genre"'],
    ['GET /books', { out: 'Book[]', query: { published: 'date-time' } }, 'more than an equal'],
    [
      'GET /books',
      { out: 'Book[]', query: { title: raw('string', { description: 'Titles that contain this' }) } },
      'more than an equal',
    ],
    ['GET /books', { out: 'Book[]', query: { after: 'string' } }, 'a cursor or an id'],
    ['GET /books', { out: { items: 'Book[]', facets: 'object !' } }, '"facets"'],
    ['GET /books/{id}', { out: 'Book', query: { expand: 'string' } }, '"expand"'],
    [
      'GET /books/{id}',
      { out: 'Book', parameters: [{ name: 'X-Tenant-Id', in: 'header', schema: {} }] },
      'X-Tenant-Id',
    ],
    [
      'GET /books/{id}',
      { out: 'Book', parameters: [{ name: 'X-Edition', in: 'header', required: true, schema: {} }] },
      'X-Edition',
    ],
    ['DELETE /books/{id}', { status: 202 }, 'answers 202'],
    ['DELETE /books/{id}', { in: { reason: 'string' } }, 'body has no known meaning'],
    ['POST /books', { in: { title: 'string !', notify: 'boolean' }, out: 'Book' }, '"notify"'],
    ['POST /books', { in: { title: 'string' }, out: 'Book' }, 'optional in its body'],
    ['POST /books', { in: { title: 'string !', genre: 'string' }, out: 'Book' }, 'allows values'],
    ['POST /books', { in: 'Book', out: { id: 'integer', receipt: 'string !' } }, '"receipt"'],
    ['POST /books', { in: 'Book', out: 'Book', headers: { 'X-Left': { required: true, schema: {} } } }, 'X-Left'],
    ['PATCH /books/{id}', { in: raw('object[]', {}), out: 'Book' }, 'an array'],
  ])('%s %j', (key, call, reason) => {
    const plan = library({ [key]: call });
    expect([plan.kind(key), plan.reason(key)]).toEqual([undefined, expect.stringContaining(reason)]);
  });

  test('an optional header that changes nothing is passed over', () => {
    const parameters = [
      { name: 'api_key', in: 'header', schema: {} },
      { name: 'If-Match', in: 'header', required: true, schema: {} },
    ];
    expect(library({ 'DELETE /books/{id}': { parameters } }).unserved).toEqual([]);
  });

  test.each<[string, Short]>([
    ['password', { password: 'string wo' }],
    ['clientSecret', { clientSecret: 'string' }],
    ['word', { word: 'password' }],
    ['sync.access_token', { sync: { access_token: 'string' } }],
  ])('an entity with %s is left to handlers, which can still store it', (path, fields) => {
    const plan = library({}, { Book: { ...Book, ...(fields as object) } });
    expect(plan.unserved).toEqual(Array(5).fill(expect.stringContaining(`a secret ("${path}")`)));
    expect(plan.names).toEqual(['Book']);
  });

  test('what takes a handler to create is still read, but not changed', () => {
    const plan = library({}, { Book: { ...Book, price: 'number ! ro' } });
    expect(plan.unserved).toEqual([
      expect.stringMatching(/^POST .*Nothing supplies "price"/),
      expect.stringMatching(/^PUT .*x-action: replace/),
      expect.stringMatching(/^DELETE .*x-action: delete/),
    ]);
  });

  test.each<[Short, string]>([
    [{ id: raw('string ! ro', { pattern: '^bk_' }) }, 'would not fit'],
    [{ history: 'string[] ! ro' }, '"history"'],
    [{ state: 'string ro', host: 'string ro', port: 'integer ro' }, 'work them out'],
  ])('a create cannot make up %j', (fields, reason) => {
    expect(library({}, { Book: { ...Book, ...(fields as object) } }).reason('POST /books')).toContain(reason);
  });

  test('items that seem to belong to their creator are served to nobody until the spec says whose they are', () => {
    const owned = { ...Book, user_id: 'string ! ro' };
    expect(library({}, { Book: owned }).unserved).toEqual(Array(5).fill(expect.stringContaining('x-entity.owner')));
    const secure = { security: [{ bearer: [] }] };
    expect(
      planOf(spec(crud('/books', 'Book', secure), { Book: entity(owned, { owner: 'user_id' }) })).unserved,
    ).toEqual([]);
  });

  test('what is only posted, only read, or shared by two collections is no entity', () => {
    const calls = {
      'POST /emails': { in: 'Email', out: 'Email' },
      'GET /rates': { out: 'Rate[]' },
      'GET /rates/{id}': { out: 'Rate' },
      ...crud('/novels', 'Book'),
      ...crud('/poems', 'Book'),
    };
    expect(
      planOf(spec(calls, { Book, Email: { id: 'string', to: 'email' }, Rate: { id: 'string', value: 'number' } }))
        .names,
    ).toEqual([]);
  });

  test('an embedded part with an id stays in its holder, which is not mistaken for a list', () => {
    const plan = planOf(
      spec(crud('/loans', 'Loan', { key: 'loanId' }), {
        Loan: { loanId: 'string', items: 'Line[]' },
        Line: { id: 'integer', name: 'string', days: 'integer' },
      }),
    );
    expect([plan.names, plan.unserved]).toEqual([['Loan'], []]);
  });
});

describe('relations', () => {
  const Author = { id: 'integer ! ro', name: 'string !' };
  const relationOf = (fields: object) =>
    library(crud('/authors', 'Author'), { Author, Book: { ...Book, ...fields } }).model('Book').relations;

  test.each([
    [{ authorId: 'integer' }, 'keep'],
    [{ author_id: 'integer !' }, 'restrict'],
    [{ authorIds: 'integer[] !' }, 'unlink'],
    [{ writer: 'Author' }, 'unlink'],
    [{ writer: 'Author !' }, 'restrict'],
    [{ writers: raw('Author[] !', { minItems: 1 }) }, 'restrict'],
  ])('%j has the rule %s', (fields, onDelete) => {
    expect(relationOf(fields)).toMatchObject([{ field: Object.keys(fields)[0], target: 'Author', onDelete }]);
  });

  test('an id of another type, or of nothing known, is a plain value', () => {
    expect(relationOf({ authorId: 'uuid', printerId: 'integer' })).toEqual([]);
  });

  test.each<[string, object, object, string[]]>([
    ['its namesake', { authorId: 'integer' }, { books: 'Book[]' }, ['Author.books']],
    ['a selection', { authorId: 'integer' }, { favouriteBooks: 'Book[]' }, []],
    ['one of two mirrored arrays', { authors: 'Author[]' }, { books: 'Book[]' }, ['Author.books']],
    ['the read-only one of those', { authors: 'Author[] ro' }, { books: 'Book[]' }, ['Book.authors']],
    ['children in a tree', { parentId: 'integer', children: 'Book[] ro' }, {}, ['Book.children']],
  ])('an array as the other end of a relation: %s', (_, book, author, expected) => {
    const { data } = library(crud('/authors', 'Author'), {
      Author: { ...Author, ...author },
      Book: { ...Book, ...book },
    });
    expect(
      data.entities.flatMap(({ name, model }) => model.collections.map(({ field }) => `${name}.${field}`)),
    ).toEqual(expected);
  });

  test('a natural key is referred to by its own name', () => {
    const schemas = { Branch: { code: 'string !' }, Book: { ...Book, branchCode: 'string', branchId: 'string' } };
    expect(library(crud('/branches', 'Branch', { key: 'code' }), schemas).model('Book').relations).toMatchObject([
      { field: 'branchCode', target: 'Branch' },
    ]);
  });

  test('a nested path makes a parent, and an array of the children is its other end', () => {
    const plan = planOf(allHabits());
    expect(plan.model('Letter').relations).toContainEqual({
      field: 'boxId',
      target: 'Box',
      shows: 'id',
      many: false,
      onDelete: 'cascade',
    });
    expect(plan.model('Box').collections).toEqual([{ field: 'letters', source: 'Letter', via: 'boxId' }]);
  });
});

describe('indexes', () => {
  test('many enums and references neither fail nor take the table to its quota', () => {
    const many = (make: (n: number) => [string, string]) =>
      Object.fromEntries(Array.from({ length: 30 }, (_, n) => make(n)));
    expect(library({}, { Book: { ...Book, ...many((n) => [`choice${n}`, 'a|b']) } }).data.slots).toBe(5);
    const plan = library(crud('/authors', 'Author'), {
      Author: { id: 'integer', name: 'string' },
      Book: { ...Book, ...many((n) => [`writer${n}`, 'Author']) },
    });
    expect([plan.data.slots, plan.model('Book').relations.length]).toEqual([10, 30]);
  });

  test('a private entity and its children are indexed under the owner, and also without if a group sees all', () => {
    const patterns = (owner: unknown) => {
      const secure = { security: [{ bearer: [] }] };
      const calls = { ...crud('/books', 'Book', secure), ...crud('/books/{bookId}/notes', 'Note', secure) };
      const plan = planOf(spec(calls, { Book: entity(Book, { owner }), Note: { id: 'uuid ro', text: 'string' } }));
      return ['Book', 'Note'].map((name) => plan.model(name).indexes.map(({ fields }) => fields));
    };
    expect(patterns('userId')).toEqual([
      [[], ['userId'], ['userId', 'genre']],
      [[], ['userId'], ['userId', 'bookId']],
    ]);
    expect(patterns({ field: 'userId', groups: ['admin'] })[0]).toEqual([
      [],
      ['userId'],
      ['genre'],
      ['userId', 'genre'],
    ]);
  });
});

test('what belongs to a private item, and is listed beneath it, is private though it is created elsewhere', () => {
  const secure = { security: [{ bearer: [] }] };
  const calls = {
    ...crud('/books', 'Book', secure),
    ...crud('/notes', 'Note', secure),
    'GET /books/{id}/notes': { out: 'Note[]', ...secure },
  };
  const plan = planOf(
    spec(calls, { Book: entity(Book, { owner: 'userId' }), Note: { id: 'uuid ro', bookId: 'integer !' } }),
  );
  expect(plan.model('Note').owner).toEqual({ field: 'userId', groups: [] });
});
