import { measureCosts } from '../../lib/cli/cost/measure';
import { crud, entity, planOf, spec } from '../model/data/shorthand';

// test/store/cost.long.test.ts holds these figures to what real bundles use. This covers the other shapes of built-in.
test('built-ins under a parent, with a state, a membership or a total are each measured', async () => {
  const plan = planOf({
    ...spec(
      {
        ...crud('/teams', 'Team'),
        'POST /teams/{teamId}/tasks': { in: 'Task', out: 'Task' },
        'POST /teams/{teamId}/tasks/{id}/finish': {
          out: 'Task',
          'x-action': { kind: 'patch', when: { state: ['doing'] }, set: { state: 'done' } },
        },
        'GET /teams/{teamId}/tasks/count': { out: 'integer', 'x-action': { kind: 'count', entity: 'Task' } },
        'GET /teams/count': { out: 'integer', 'x-action': { kind: 'count', entity: 'Team' } },
        'DELETE /teams/{id}/fans': {
          'x-action': { kind: 'unlink', entity: 'Team', membership: 'fans', member: '$caller' },
        },
        'GET /health': { out: { ok: 'boolean' }, 'x-action': { kind: 'constant', body: { ok: true } } },
      },
      {
        Team: entity({ id: 'string ro', name: 'string' }, { id: 'id', memberships: { fans: '$user' } }),
        Task: entity({ id: 'string ro', state: 'new|doing|done' }, { spareIndexes: false, counts: ['teamId'] }),
      },
    ),
    security: [{ bearer: [] }],
  });
  const costs = await measureCosts(plan, plan.operations);
  const costOf = (route: string) =>
    costs.get(
      plan.operations.find(({ operation }) => `${operation.method} ${operation.path}` === route)!.operation.name,
    );

  expect([...costs.values()].filter(({ calls }) => calls === undefined)).toEqual([]);
  // The item, its link, the check and the count at two units each, and one index.
  expect(costOf('POST /teams/{teamId}/tasks')).toMatchObject({ writeUnits: 9 });
  expect(costOf('POST /teams/{teamId}/tasks/{id}/finish')).toMatchObject({ calls: 3, writeUnits: 2 });
  expect(costOf('GET /teams/{teamId}/tasks/count')).toEqual({
    calls: 2,
    readUnits: 2,
    writeUnits: 0,
    items: 10,
    notes: [],
  });
  expect(costOf('GET /teams/count')?.notes).toEqual([expect.stringContaining('reads every match')]);
  expect(costOf('DELETE /teams/{id}/fans')).toMatchObject({ writeUnits: 6 });
  expect(costOf('GET /health')).toMatchObject({ calls: 0 });
});
