import { startDatabase } from '../../lib/local/database';
import { connect } from '../../lib/local/database/client';
import { ensureTable, tablesOf } from '../../lib/local/database/tables';
import { resolveResources } from '../../lib/local/template/resources';

function resolve(value: unknown): unknown {
  const template = {
    Parameters: { Size: { Type: 'String', Default: 'large' }, Zones: { Type: 'CommaDelimitedList', Default: 'a,b' } },
    Mappings: { Limits: { large: { pages: 900 } } },
    Conditions: {
      Large: { 'Fn::Equals': [{ Ref: 'Size' }, 'large'] },
      Small: { 'Fn::Not': [{ Condition: 'Large' }] },
    },
    Resources: {
      Skipped: { Type: 'AWS::SQS::Queue', Condition: 'Small' },
      Subject: { Type: 'Custom::Subject', Properties: { value } },
      Books: { Type: 'AWS::DynamoDB::Table', Properties: { TableName: { 'Fn::Sub': '${Size}-books' } } },
    },
  };
  const stack = { artifactId: 'S', name: 'S', account: '1', region: 'r', template, assets: new Map() };
  return (resolveResources(stack, [stack])[0]!.properties as { value: unknown }).value;
}

it.each([
  [{ 'Fn::GetAtt': ['Books', 'Arn'] }, 'arn:aws:dynamodb:r:1:table/large-books'],
  [
    { 'Fn::Sub': ['${Books.Arn} ${AWS::Region} ${own} ${!kept}', { own: 'x' }] },
    'arn:aws:dynamodb:r:1:table/large-books r x ${kept}',
  ],
  [{ 'Fn::Join': ['+', { Ref: 'Zones' }] }, 'a+b'],
  [{ 'Fn::Select': [1, { 'Fn::Split': ['-', { Ref: 'Books' }] }] }, 'books'],
  [{ 'Fn::FindInMap': ['Limits', { Ref: 'Size' }, 'pages'] }, 900],
  [
    [1, { 'Fn::If': ['Small', 2, { Ref: 'AWS::NoValue' }] }, { 'Fn::If': ['Large', 3, 4] }],
    [1, 3],
  ],
  [{ 'Fn::GetAtt': ['Subject', 'Result'] }, 'S-Subject-Result'],
])('resolves %j', (value, expected) => {
  expect(resolve(value)).toEqual(expected);
});

it('adds new indexes to a table that exists, and refuses other keys', async () => {
  const database = await startDatabase();
  const client = connect(database.endpoint);
  try {
    const wanted = tablesOf([], ['books'])[0]!;
    const { AttributeDefinitions, GlobalSecondaryIndexes } = wanted;
    const withSlots = (count: number) => ({
      ...wanted,
      AttributeDefinitions: AttributeDefinitions.slice(0, 2 + 2 * count),
      GlobalSecondaryIndexes: GlobalSecondaryIndexes!.slice(0, count),
    });
    await ensureTable(client, withSlots(5));
    const Item = { pk: { S: 'a' }, sk: { S: 'b' }, gsi7pk: { S: 'c' }, gsi7sk: { S: 'd' } };
    await client.call('PutItem', { TableName: 'books', Item });
    await ensureTable(client, withSlots(7));
    expect((await client.call('Scan', { TableName: 'books', IndexName: 'gsi7' })).Items).toEqual([Item]);
    await expect(ensureTable(client, { ...wanted, KeySchema: wanted.KeySchema.slice(0, 1) })).rejects.toThrow(
      'exists with the keys pk and sk',
    );
  } finally {
    await client.stop();
    await database.stop();
  }
});
