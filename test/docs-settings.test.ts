import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (path: string) => readFileSync(join(__dirname, '..', path), 'utf8');
const { definitions } = JSON.parse(read('schema/openapi.json'));
const page = read('docs/settings.md');

const textUnder = (heading: string): string => page.split(/^#{2,} /m).find((part) => part.startsWith(`${heading}\n`))!;
const namesIn = (text: string): string[] => [...text.matchAll(/`([^`\n]+)`/g)].map(([, name]) => name);
/** The names in each cell of each row, below the table's head. */
const rowsUnder = (heading: string): string[][][] =>
  textUnder(heading)
    .match(/^\|.*/gm)!
    .slice(2)
    .map((row) => row.split('|').slice(1).map(namesIn));
const keysUnder = (heading: string): string[] => rowsUnder(heading).flatMap(([first]) => first);
const keysOf = (name: string): string[] => Object.keys(definitions[name].properties);

test.each([
  ['x-entity', 'entitySettings'],
  ['Settings of a field', 'field'],
  ['x-action', 'actionSettings'],
])('the table under "%s" has exactly the keys of the schema, and their values', (heading, definition) => {
  expect(keysUnder(heading).sort()).toEqual(keysOf(definition).sort());
  for (const row of rowsUnder(heading)) {
    const values = definitions[definition].properties[row[0][0]].enum ?? [];
    expect(row.flat()).toEqual(expect.arrayContaining(values.map(String)));
  }
});

test('each kind is listed with the keys that it takes', () => {
  const listed = rowsUnder('Kinds').flatMap(([kinds, keys]) =>
    kinds.map((kind) => [kind, ['kind', 'entity', 'parameters', ...keys].sort()]),
  );
  const inSchema = definitions.actionSettings.allOf.flatMap((rule: any) =>
    rule.if.properties.kind.enum.map((kind: string) => [kind, rule.then.propertyNames.enum.toSorted()]),
  );
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(inSchema));
});

test('each extension, role, operator and delete rule is named', () => {
  expect(keysUnder('Where they stand')).toEqual(expect.arrayContaining(keysOf('anyPart')));
  const fieldRoles = definitions.actionSettings.properties.fields.additionalProperties.enum.filter(Boolean);
  const values = [...definitions.role.enum, ...definitions.value.examples, ...fieldRoles, '$user'];
  expect(keysUnder('Values that start with a dollar sign').sort()).toEqual(values.sort());
  expect(namesIn(page)).toEqual(expect.arrayContaining([...keysOf('comparisons'), ...definitions.deleteRule.enum]));
});
