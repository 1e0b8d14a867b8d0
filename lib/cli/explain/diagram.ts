/** @module The entities as a Mermaid entity-relationship diagram. */
import { shapesOf, type Shape } from '../../model/data/shapes/shape';
import type { EntityPlan } from '../../model/data/types';
import type { Plan } from '../../model/plan';

export function diagramOf({ api, data }: Plan): string {
  const shapeOf = shapesOf(api.schemas);
  const boxes = data.entities.flatMap((entity) => [
    `  ${word(entity.name)} {`,
    ...entity.fields.map(({ name, schema }) => `    ${attribute(entity, name, shapeOf(schema))}`),
    '  }',
  ]);
  const edges = data.entities.flatMap(({ name, model, fields }) =>
    model.relations.map(({ field, target, many, onDelete }) => {
      const isRequired = fields.some((other) => other.name === field && other.required);
      const end = many ? 'o{' : isRequired ? '||' : 'o|';
      return `  ${word(name)} }o--${end} ${word(target)} : "${word(field)} (${onDelete})"`;
    }),
  );
  return ['erDiagram', ...edges, ...boxes].join('\n');
}

function attribute({ model }: EntityPlan, field: string, shape: Shape): string {
  const relation = model.relations.find((other) => other.field === field);
  const shown =
    relation?.shows === 'item' ? relation.target : model.collections.find((other) => other.field === field)?.source;
  const type = shown ?? (shape.element.schema.enum ? 'enum' : (shape.element.type ?? 'any'));
  const keys = [field === model.id.field && 'PK', relation && 'FK', model.unique.includes(field) && 'UK'].filter(
    Boolean,
  );
  return `${word(type)}${shape.type === 'array' ? '[]' : ''} ${word(field)} ${keys.join(', ')}`.trimEnd();
}

/** Mermaid has no way to quote an attribute, and reads PK, FK and UK as keys wherever they stand. */
function word(name: string): string {
  return name.replace(/[^\p{L}\p{N}_]/gu, '_').replace(/^(?=\p{N}|$|[PFU]K$)/iu, '_');
}
