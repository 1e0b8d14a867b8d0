/** @module Reads the types that the schema generator would get wrong. */
import type { BaseType, Context, NodeParser, SubNodeParser, ts as TypeScript } from 'ts-json-schema-generator';

export type Library = typeof import('ts-json-schema-generator');

/** Marks the schema of a type such as `User['id']` with `User.id`. */
export const SAME_AS = 'x-same-as';

/** @param parser Reads the types within. */
export function createTypeParser(parser: NodeParser, program: TypeScript.Program, library: Library): SubNodeParser {
  const { ts, AnnotatedType, ArrayType, NumberType, ObjectType, StringType } = library;
  const checker = program.getTypeChecker();

  function findReader(node: TypeScript.Node): ((context: Context) => BaseType) | undefined {
    if (node.kind === ts.SyntaxKind.BigIntKeyword) {
      return () => new AnnotatedType(new NumberType(), { type: 'integer', format: 'int64' }, false);
    }
    // The generator makes up nodes too, of which the checker knows nothing.
    if (node.pos < 0) return undefined;
    // Among types that refer to each other, it takes `User['id']` for `User`.
    if (ts.isIndexedAccessTypeNode(node)) {
      const { flags } = checker.getTypeFromTypeNode(node);
      const plain = flags & ts.TypeFlags.String ? new StringType() : flags & ts.TypeFlags.Number && new NumberType();
      const source = `${node.objectType.getText()}.${node.indexType.getText().slice(1, -1)}`;
      if (plain) return () => new AnnotatedType(plain, { [SAME_AS]: source }, false);
    }
    const element = ts.isTypeReferenceNode(node) ? node.typeArguments?.at(-1) : undefined;
    const name = element && ts.isTypeReferenceNode(node) ? node.typeName.getText() : '';
    if (element && /^(Readonly)?Set$/.test(name)) {
      return (context) =>
        new AnnotatedType(new ArrayType(parser.createType(element, context)), { uniqueItems: true }, false);
    }
    if (element && /^(Readonly)?Map$/.test(name)) {
      return (context) => {
        const value = parser.createType(element, context);
        return new ObjectType(`map-${value.getId()}`, [], [], value);
      };
    }
    return undefined;
  }

  return {
    supportsNode: (node) => findReader(node) !== undefined,
    createType: (node, context) => findReader(node)?.(context) ?? parser.createType(node, context),
  };
}
