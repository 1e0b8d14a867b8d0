import { functionEntry } from '../../lib/codegen/function-entry';
import { planApi } from '../../lib/model';
import { readSpec } from '../../lib/spec/read';
import { crud, spec } from '../model/data/shorthand';

const document = spec(crud('/books', 'Book'), { Book: { id: 'string ro', title: 'string' } });
const plan = planApi(readSpec(document), { handlers: new Map([['getBooks', '/app/handlers/default.ts']]) });
const ownRoutes = (options: object): string[] =>
  JSON.parse(/, (\[[^[\]]*\])\);\n$/.exec(functionEntry(plan, plan.functions[0], { store: 'all', ...options }))![1]);

test("only routes without any of the app's code are offered for sharing", () => {
  expect(ownRoutes({})).toEqual(['DELETE /books/{p2}', 'GET /books/{p2}', 'POST /books', 'PUT /books/{p2}']);
  expect(ownRoutes({ middleware: '/app/middleware.ts' })).toEqual([]);
});

test('a function without a store has no warm-up', () => {
  expect(functionEntry(plan, plan.functions[0], { store: 'none' })).not.toContain('warmUp');
});
