/** @module Stands in for DynamoDB during the warm-up: every item exists, and every write succeeds. */
import type { EntityModel } from '../../store/model';
import { marshal, type Attributes, type Fields } from '../../store/values';

interface Input {
  readonly Key?: Attributes;
  readonly RequestItems?: Readonly<Record<string, { readonly Keys: readonly Attributes[] }>>;
  readonly ExpressionAttributeValues?: Attributes;
}

export function sampleId(entity?: EntityModel): string | number {
  return entity?.id.type === 'integer' ? 1 : '1';
}

/** From the JSON of a request to that of its response. */
export function answerFor(entities: readonly EntityModel[]): (request: string) => string {
  function toItem(key: Attributes): Attributes {
    const entity = entities.find((one) => one.key === key.pk?.S?.split('#')[0]);
    const data: Fields = { [entity?.id.field ?? '']: sampleId(entity) };
    // Ticks are too long for a number, and take another way into JSON.
    for (const { field, format } of entity?.stamps ?? []) if (format === 'ticks') data[field] = 10n ** 17n + 1n;
    for (const { field, target, many } of entity?.relations ?? []) {
      const id = sampleId(entities.find(({ name }) => name === target));
      data[field] = many ? [id] : id;
    }
    return { ...key, v: { N: '1' }, rev: { S: '1' }, id: marshal(sampleId(entity)), data: marshal(data) };
  }

  function answer({ Key, RequestItems, ExpressionAttributeValues: values }: Input): object {
    if (RequestItems) return { Responses: { table: Object.values(RequestItems)[0]?.Keys.map(toItem) } };
    if (values?.[':pk']) return { Items: [toItem({ pk: values[':pk'], sk: { S: 'item' } })] };
    return values ? { Attributes: { last: { N: '100' } } } : { Item: Key && toItem(Key) };
  }

  return (request) => JSON.stringify(answer(JSON.parse(request) as Input));
}
