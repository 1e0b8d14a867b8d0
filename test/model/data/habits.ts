/** Ordinary CRUD, as the users of several frameworks write it. Every operation here should be built in. */
import { crud, raw, required, schema, spec, type Call, type Short } from './shorthand';

const extending = (base: string, more: Short) =>
  raw({}, { allOf: [{ $ref: `#/components/schemas/${base}` }, schema(more)] });
const number = (value: number) => raw('integer', { default: value });

/** A collection with no POST. */
export function byPut(path: string, view: string, key: string, rest: Call = {}): Record<string, Call> {
  const response = { description: 'Done', content: { 'application/json': { schema: schema(view) } } };
  const calls = crud(path, view, { key, ...rest });
  delete calls[`POST ${path}`];
  return { ...calls, [`PUT ${path}/{${key}}`]: { in: view, responses: { 200: response, 201: response }, ...rest } };
}

export const HABITS: Record<string, [Record<string, Call>, Record<string, Short>]> = {
  'FastAPI: view suffixes, trailing slashes, nullable unions, an id beside its item': [
    {
      'POST /api/v1/authors/': { in: 'AuthorCreate', out: 'AuthorPublic' },
      'GET /api/v1/authors/': {
        out: { data: 'AuthorPublic[] !', count: 'integer !' },
        query: { skip: number(0), limit: number(100) },
      },
      'GET /api/v1/authors/{author_id}': { out: 'AuthorPublic', path: 'uuid' },
      'DELETE /api/v1/authors/{author_id}': { out: { message: 'string !' }, path: 'uuid' },
      'POST /api/v1/books/': { in: 'BookCreate', out: 'BookRead', status: 201 },
      'GET /api/v1/books/': {
        out: {
          items: 'BookRead[] !',
          total: 'integer ! null',
          page: 'integer ! null',
          size: 'integer ! null',
          pages: 'integer null',
        },
        query: { page: number(1), size: number(50), author_id: 'uuid null', in_print: 'boolean null' },
      },
      'GET /api/v1/books/{book_id}': { out: 'BookRead', path: 'integer' },
      'PATCH /api/v1/books/{book_id}': { in: 'BookUpdate', out: 'BookRead', path: 'integer' },
      'DELETE /api/v1/books/{book_id}': { out: raw({}, { type: undefined, properties: undefined }), path: 'integer' },
    },
    {
      AuthorCreate: { full_name: 'string !', bio: 'string null' },
      AuthorPublic: { id: 'uuid !', full_name: 'string !', bio: 'string ! null' },
      BookCreate: { title: 'string !', author_id: 'uuid !', in_print: raw('boolean', { default: true }) },
      BookUpdate: { title: 'string null', in_print: 'boolean null' },
      BookRead: {
        id: 'integer !',
        title: 'string !',
        in_print: 'boolean !',
        author: 'AuthorPublic !',
        created_at: 'date-time !',
        updated_at: 'date-time !',
      },
    },
  ],
  '.NET: capitals, one schema both ways, navigation properties, 204 from PUT': [
    {
      ...crud('/api/Publishers', 'PublisherDto', { type: 'integer' }),
      ...crud('/api/Imprints', 'Library.ImprintDto', { type: 'integer' }),
      'PUT /api/Imprints/{id}': { in: 'Library.ImprintDto', path: 'integer' },
      'GET /api/Publishers/{publisherId}/Imprints': {
        out: { value: 'Library.ImprintDto[]', '@odata.count': 'integer', '@odata.nextLink': 'string' },
        path: 'integer',
        query: { $top: 'integer', $skip: 'integer' },
      },
    },
    {
      PublisherDto: { Id: 'integer', Name: 'string null', Imprints: 'Library.ImprintDto[] null' },
      'Library.ImprintDto': { Id: 'integer', Title: 'string null', PublisherId: 'integer', Publisher: 'PublisherDto' },
    },
  ],
  'Spring: open media types, pages from zero, embedded references': [
    {
      ...crud('/venues', 'VenueResponse', { input: 'VenueRequest', type: 'int64', mediaType: '*/*' }),
      ...crud('/readings', 'Reading', { type: 'int64' }),
      'GET /readings': {
        out: {
          content: 'Reading[]',
          totalElements: 'int64',
          totalPages: 'integer',
          number: 'integer',
          size: 'integer',
          numberOfElements: 'integer',
          first: 'boolean',
          last: 'boolean',
          empty: 'boolean',
          pageable: { pageNumber: 'integer', paged: 'boolean' },
        },
        query: { page: number(0), size: number(20), venueId: 'int64', state: 'planned|held' },
      },
      'GET /genres': { out: 'Genre[]' },
      'GET /genres/{genreId}/readings': { out: 'Reading[]', path: 'int64' },
    },
    {
      VenueRequest: { name: 'string !', address: { street: 'string !', city: 'string' } },
      VenueResponse: { id: 'int64', name: 'string', address: { street: 'string', city: 'string' } },
      Genre: { id: 'int64 ro', name: 'string !' },
      Reading: {
        id: 'int64 ro',
        title: 'string !',
        state: 'planned|held',
        venue: 'VenueResponse !',
        genres: 'Genre[]',
      },
    },
  ],
  'Rails: wrapped inline bodies, .json, shallow nesting': [
    (() => {
      const post = { id: 'integer !', title: 'string !', created_at: 'string !' };
      const comment = { id: 'integer !', body: 'string !', post_id: 'integer !' };
      return {
        'POST /posts.json': { in: { post: required({ title: 'string !' }) }, out: { post }, status: 201 },
        'GET /posts.json': {
          out: {
            posts: raw('object[] !', { items: schema(post) }),
            meta: required({ current_page: 'integer !', next_page: 'integer ! null', total_count: 'integer !' }),
          },
          query: { page: 'integer', per_page: 'integer' },
        },
        'GET /posts/{id}.json': { out: { post } },
        'PATCH /posts/{id}.json': { in: { post: required({ title: 'string' }) }, out: { post } },
        'POST /posts/{post_id}/comments': {
          in: { comment: required({ body: 'string !' }) },
          out: comment,
          status: 201,
        },
        'GET /comments/{id}': { out: comment },
        'DELETE /comments/{id}': {},
      };
    })(),
    {},
  ],
  'Express: _id, success envelopes, cursors': [
    {
      'POST /v2/reading-lists': {
        in: 'NewReadingList',
        out: { success: 'boolean !', data: 'ReadingList !' },
        status: 201,
      },
      'GET /v2/reading-lists': {
        out: {
          success: 'boolean !',
          data: 'ReadingList[] !',
          pagination: required({ nextCursor: 'string ! null', hasMore: 'boolean !' }),
        },
        query: { cursor: 'string', limit: 'integer', label: 'string' },
      },
      'GET /v2/reading-lists/{id}': { out: { success: 'boolean !', data: 'ReadingList !' } },
      'DELETE /v2/reading-lists/{id}': { out: { success: 'boolean !', message: 'string' } },
    },
    {
      NewReadingList: {
        name: 'string !',
        labels: 'string[]',
        items: raw('object[]', { items: { properties: { isbn: { type: 'string' } } } }),
      },
      ReadingList: extending('NewReadingList', { _id: 'string !', createdAt: 'date-time !' }),
    },
  ],
  'natural keys, alone, beside an id and within a parent': [
    {
      ...crud('/branches', 'Branch', { key: 'code' }),
      ...crud('/branches/{branchCode}/rooms', 'Room', { key: 'name' }),
      ...crud('/essays', 'Essay', { key: 'slug' }),
      ...crud('/essays/{slug}/footnotes', 'Footnote', { key: 'footnoteId' }),
    },
    {
      Branch: { code: 'string !', city: 'string' },
      Room: { name: 'string !', seats: 'integer' },
      Essay: { id: 'uuid ! ro', slug: 'string !', title: 'string !' },
      Footnote: { footnoteId: 'uuid ! ro', text: 'string !' },
    },
  ],
  'SQLModel: views with their relations, a flag with no default, numbers as filters': [
    {
      ...crud('/clubs', 'ClubPublic', { input: 'ClubCreate', type: 'integer' }),
      'GET /clubs/{id}': { out: 'ClubPublicWithChores', path: 'integer' },
      ...crud('/chores', 'ChorePublic', { input: 'ChoreCreate', type: 'integer' }),
      'GET /chores': { out: 'ChorePublic[]', query: { done: 'boolean', hours: 'number', club_id: 'number' } },
      'GET /chores/{id}': { out: 'ChorePublicWithClub', path: 'integer' },
    },
    {
      ClubCreate: { name: 'string !' },
      ClubPublic: extending('ClubCreate', { id: 'integer !' }),
      ClubPublicWithChores: extending('ClubPublic', { chores: 'ChorePublic[]' }),
      ChoreCreate: { done: 'boolean', hours: 'number', club_id: 'integer null' },
      ChorePublic: { id: 'integer !', done: 'boolean !', hours: 'number', club_id: 'integer null' },
      ChorePublicWithClub: extending('ChorePublic', { club: 'ClubPublic null' }),
    },
  ],
  'a PUT that creates, by id and by a name within a parent': [
    {
      ...byPut('/lockers', 'Locker', 'locker_id'),
      ...byPut('/lockers/{locker_id}/hooks', 'Hook', 'name'),
    },
    {
      Locker: { id: 'string ro', label: 'string !', created: 'date-time ro' },
      Hook: { name: 'string !', load: 'number' },
    },
  ],
  'collections named like verbs, and a singular scope': [
    {
      ...crud('/search-profiles', 'SearchProfile'),
      ...crud('/reader/{readerId}/lock', 'Lock'),
    },
    { SearchProfile: { id: 'string ! ro', words: 'string' }, Lock: { id: 'string ! ro', make: 'string' } },
  ],
  'three levels, a scope that is no entity, and an id that only Location shows': [
    {
      ...crud('/tenants/{tenantId}/archives', 'Archive', { key: 'archiveId' }),
      ...crud('/tenants/{tenantId}/archives/{archiveId}/boxes', 'Box', { key: 'boxId' }),
      ...crud('/tenants/{tenantId}/archives/{archiveId}/boxes/{boxId}/letters', 'Letter'),
      ...crud('/memos', 'Memo'),
    },
    {
      Archive: { id: 'string ! ro', name: 'string !' },
      Box: { id: 'string ! ro', label: 'string !', letters: 'Letter[] ! ro' },
      Letter: { id: 'string ! ro', archiveId: 'string ! ro', text: 'string !' },
      Memo: { text: 'string !' },
    },
  ],
};

export const allHabits = (): any =>
  spec(
    Object.assign({}, ...Object.values(HABITS).map(([calls]) => calls)),
    Object.assign({}, ...Object.values(HABITS).map(([, schemas]) => schemas)),
  );
