import { readSpec } from '../../lib/spec/read';
import { write } from './support';

function namesOf(operations: (readonly [path: string, operationId?: string, ...unknown[]])[]) {
  const paths = Object.fromEntries(operations.map(([path, operationId]) => [path, { get: { operationId } }]));
  return Object.fromEntries(readSpec({ openapi: '3.0.3', paths }).operations.map(({ path, name }) => [path, name]));
}

describe('operations', () => {
  const CASES: [string, string | undefined, string][] = [
    ['/a', 'List_Books', 'List_Books'],
    ['/b', 'delete', 'delete'],
    ['/c', 'bücherSuchen', 'bücherSuchen'],
    ['/d', 'find book by id', 'findBookById'],
    ['/e', 'API.books:list-all', 'apiBooksListAll'],
    ['/f', '2fa', '_2fa'],
    ['/g', '__proto__', 'proto'],
    ['/h', '???', 'getH'],
    ['/i', 'getBook', 'getBook'],
    ['/j', 'get-book', 'getJ'],
    ['/k', 'twice', 'getK'],
    ['/l', 'twice', 'getL'],
    ['/', undefined, 'getRoot'],
    ['/shelves/{shelf-id}/books', undefined, 'getShelvesByShelfIdBooks'],
    ['/Shop.Model.Search(text={text})', undefined, 'getSearchByText'],
    ['/books', undefined, 'getBooks'],
    ['/books/', undefined, expect.stringMatching(/^getBooks_[0-9a-f]{8}$/)],
  ];

  test('get the names that a person would choose', () => {
    expect(namesOf(CASES)).toEqual(Object.fromEntries(CASES.map(([path, , name]) => [path, name])));
  });

  test('keep them in any order, and when others are added', () => {
    expect(namesOf([['/0', 'twice'], ['/books.'], ...CASES.toReversed()])).toMatchObject(namesOf(CASES));
  });
});

describe('schemas that are no component', () => {
  const FILES = {
    'book-review.yaml': 'properties: { stars: {}, notes: { items: {} }, properties: {} }',
    'common.yaml': 'Money: {}\ndefinitions: { isbn: {} }',
    'billing/address.yaml': '{}',
    'shipping/address.yaml': '{}',
    'vendor/Shelf.yaml': '{}',
  };
  const NAMES = {
    'book-review.yaml': 'BookReview',
    'book-review.yaml#/properties/stars': 'BookReviewStars',
    'book-review.yaml#/properties/properties': 'BookReviewProperties',
    'book-review.yaml#/properties/notes/items': 'BookReviewNotesItem',
    'common.yaml#/Money': 'Money',
    'common.yaml#/definitions/isbn': 'isbn',
    'billing/address.yaml': 'BillingAddress',
    'shipping/address.yaml': 'ShippingAddress',
    'vendor/Shelf.yaml': 'VendorShelf',
    '#/paths/~1books/get/responses/200/content/application~1json/schema': 'BooksGetResponse200',
  };

  test.each([[Object.keys(NAMES)], [Object.keys(NAMES).reverse()]])('are named whatever the order', (references) => {
    const properties = Object.fromEntries(references.map(($ref, index) => [index, { $ref }]));
    const paths = { '/books': { get: { responses: { 200: { content: { 'application/json': { schema: {} } } } } } } };
    const root = JSON.stringify({ openapi: '3.1.0', paths, components: { schemas: { Shelf: { properties } } } });
    const shelf = readSpec(write({ 'openapi.json': root, ...FILES })).schemas.get('Shelf')!;
    expect(Object.fromEntries(references.map(($ref, index) => [$ref, shelf.properties![index].$ref]))).toEqual(NAMES);
  });
});
