import { byPut, HABITS } from '../../model/data/habits';
import { crud, entity, raw, spec } from '../../model/data/shorthand';

const secure = { security: [{ bearer: [] }] };
const filters = { colour: 'red|blue|green', size: 'integer', lined: 'boolean' };

/** The habits, and beside them what the finer points need. */
export const library = () =>
  spec(
    Object.assign({}, ...Object.values(HABITS).map(([calls]) => calls), {
      ...crud('/maps', 'Map', { input: 'MapInput', type: 'int64' }),
      'GET /maps': { out: 'MapSummary[]' },
      'PATCH /maps/{id}': { in: 'MapChanges', out: 'Map', path: 'int64' },

      ...crud('/pads', 'Pad'),
      'GET /pads': { out: 'Pad[]', query: { ...filters, colour: 'red|blue|green[]' } },
      'GET /v2/pads': {
        out: { items: 'Pad[] !', total: 'integer !' },
        query: { ...filters, limit: 'number', offset: 'number' },
      },
      'GET /v3/pads': {
        out: 'Pad[]',
        query: { page: 'integer', perPage: 'integer' },
        headers: { 'X-Total-Count': { schema: { type: 'integer' } } },
      },
      'GET /v4/pads': {
        out: { items: 'Pad[] !', nextToken: 'string' },
        query: { ...filters, maxItems: 'integer', token: 'string' },
      },
      ...crud('/scrolls', 'Scroll'),
      ...crud('/slips', 'Slip'),
      'POST /slips': { in: 'Slip', out: { data: { slipId: 'integer !' }, success: 'boolean !' } },
      'DELETE /slips/{id}': { out: { id: 'integer !', deleted: 'boolean !', message: 'string !' } },

      ...crud('/diaries', 'Diary', secure),
      ...crud('/diaries/{diaryId}/entries', 'Entry', secure),
      ...byPut('/drafts', 'Draft', 'id', secure),
      'GET /entries/{id}': { out: 'Entry', ...secure },
      'GET /entries': { out: 'Entry[]', ...secure },
    }),
    Object.assign({}, ...Object.values(HABITS).map(([, schemas]) => schemas), {
      MapInput: {
        id: 'int64',
        title: 'string !',
        scale: raw('integer', { default: 1000 }),
        legend: 'object',
        hint: 'string wo',
        updatedAt: 'date-time ro',
      },
      MapChanges: { title: 'string null', keeper: 'string null', legend: 'object', constructor: 'string' },
      MapSummary: { id: 'int64 !', title: 'string !' },
      Map: {
        id: 'int64 !',
        title: raw('string !', { maxLength: 10, pattern: '^[^#]*$' }),
        scale: raw('integer !', { minimum: 1 }),
        legend: 'object',
        keeper: 'string',
        constructor: 'string',
        updatedAt: 'date-time ! ro',
      },
      Pad: { id: 'integer ! ro', ...filters },
      Slip: { id: 'integer ! ro', text: 'string' },
      Scroll: { id: 'integer ! ro', text: 'string !' },
      Diary: entity(
        { id: 'integer ! ro', userId: 'string', mood: 'glad|sad' },
        { owner: { field: 'userId', groups: ['staff'] } },
      ),
      Draft: entity({ id: 'string ro', text: 'string', code: 'string' }, { owner: 'userId', unique: 'code' }),
      Entry: { id: 'integer ! ro', diaryId: 'integer', text: 'string' },
    }),
  );
