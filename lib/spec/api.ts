/** @module The normalised form of a spec. Later stages never learn which OpenAPI version it was written in. */
import type { Diagnostic, Location } from './diagnostics';

export interface Api {
  readonly title: string;
  readonly version: string;
  readonly description?: string;
  /** In document order, without the skipped ones (TRACE, callbacks, webhooks). */
  readonly operations: readonly Operation[];
  /** Every target of a `Schema.$ref`: the components under their own names, and all else under derived, stable names. */
  readonly schemas: ReadonlyMap<string, Schema>;
  /** Every `x-entity`, on named and inline schemas alike. The model reports one that belongs to no entity. */
  readonly entityExtensions: readonly Extension[];
  readonly securitySchemes: ReadonlyMap<string, SecurityScheme>;
  /** The document's own `security`. */
  readonly security?: readonly SecurityRequirement[];
  /** The declared tags. Operations may use others. */
  readonly tags: readonly Tag[];
  readonly servers: readonly string[];
  /** Absolute paths of the files read, overlays included. The spec's own comes first, if it has one. */
  readonly files: readonly string[];
  /** The spec as one self-contained document, for publishing. Made on demand. */
  readonly document: () => Record<string, unknown>;
  readonly warnings: readonly Diagnostic[];
}

export type Method = 'GET' | 'PUT' | 'POST' | 'DELETE' | 'OPTIONS' | 'HEAD' | 'PATCH';

export interface Operation {
  /** Unique, stable and a JavaScript identifier, though perhaps a reserved word. The operationId where that is all three. */
  readonly name: string;
  readonly operationId?: string;
  readonly method: Method;
  /** As the spec writes it. */
  readonly path: string;
  readonly tags: readonly string[];
  readonly summary?: string;
  readonly description?: string;
  readonly deprecated: boolean;
  /** The path item's and the operation's own. Each `{variable}` of the path has one. */
  readonly parameters: readonly Parameter[];
  readonly body?: RequestBody;
  readonly responses: readonly Response[];
  /** The operation's own `security`. Absent means that the document's applies. */
  readonly security?: readonly SecurityRequirement[];
  /** `x-action` */
  readonly action?: Extension;
  /** `x-idempotent`, whose value is true or false. */
  readonly idempotent?: Extension;
  /** `x-groups` */
  readonly groups?: Extension;
  readonly at: Location;
}

export type Style =
  'simple' | 'label' | 'matrix' | 'form' | 'spaceDelimited' | 'pipeDelimited' | 'tabDelimited' | 'deepObject';

export interface Parameter {
  /** The name on the wire. */
  readonly name: string;
  /** The name in `params`: `name` (or its variable's, if the path's query part has one), or `<in>_<name>` where an earlier location (path, query, header, cookie) has taken that. */
  readonly key: string;
  readonly in: 'path' | 'query' | 'header' | 'cookie';
  readonly required: boolean;
  readonly style: Style;
  readonly explode: boolean;
  /** Set for a query parameter whose empty value means that it is not given. */
  readonly allowEmptyValue?: boolean;
  /** Set for a `content` parameter, whose value is a document of this type. Style does not apply then. */
  readonly mediaType?: string;
  readonly schema: Schema;
  readonly description?: string;
  readonly deprecated: boolean;
  readonly at: Location;
}

export interface RequestBody {
  readonly required: boolean;
  /** Never empty. */
  readonly content: readonly Content[];
  readonly description?: string;
}

/** How a body is carried. `other` (XML, for one) is passed along unparsed; so is a range that covers several kinds. */
export type BodyKind = 'json' | 'text' | 'form' | 'multipart' | 'binary' | 'other';

export interface Content {
  /** Lower case and without parameters. May be a range, such as `image/*`. */
  readonly mediaType: string;
  readonly kind: BodyKind;
  /** `{}` where the spec gives none. */
  readonly schema: Schema;
  /** For forms and multipart, by field. */
  readonly encoding?: Readonly<Record<string, Encoding>>;
}

export interface Encoding {
  readonly contentType?: string;
  readonly style?: Style;
  readonly explode?: boolean;
}

export interface Response {
  /** `200`, `2XX` or `default`. */
  readonly status: string;
  readonly description?: string;
  readonly content: readonly Content[];
  readonly headers: readonly ResponseHeader[];
}

export interface ResponseHeader {
  readonly name: string;
  readonly required: boolean;
  readonly schema: Schema;
  readonly description?: string;
}

export interface Tag {
  readonly name: string;
  readonly description?: string;
  /** `x-groups` */
  readonly groups?: Extension;
  readonly at: Location;
}

/** Schemes that must all be satisfied. An empty one lets anonymous callers in. Each is in `Api.securitySchemes`. */
export type SecurityRequirement = readonly { readonly scheme: string; readonly scopes: readonly string[] }[];

export interface SecurityScheme {
  /** `http` stands for every HTTP scheme other than bearer. The last two were reported as warnings. */
  readonly type: 'bearer' | 'oauth2' | 'openIdConnect' | 'apiKey' | 'http' | 'mutualTLS' | 'unknown' | 'undeclared';
  /** Where an API key travels. */
  readonly key?: { readonly in: 'header' | 'query' | 'cookie'; readonly name: string };
  /** The name of an HTTP scheme that no standard defines, such as `Token`. */
  readonly word?: string;
  /** `x-token-prefix`: what stands before a Cognito token, in place of `Bearer`. It may be empty. */
  readonly tokenPrefix?: string;
  /** The scopes of all its flows, with their descriptions. */
  readonly scopes: ReadonlyMap<string, string>;
  readonly at: Location;
}

/** One of our `x-` settings, unchecked: the stage that gives it meaning also checks it. */
export interface Extension {
  readonly value: unknown;
  /** Where the part of the value at this path was written. With no path, the setting itself. */
  readonly locate: (...path: (string | number)[]) => Location;
}

export type SchemaType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object';

/**
 * JSON Schema 2020-12, tidied. It is a finite tree: a cycle always passes through `$ref`, and through a property or
 * an item. Where a parent lists its children in a union, a child holds the parent's keywords in place of a `$ref` to it.
 *
 * - `true` is `{}` and `false` is `{ not: {} }`, except under the keywords typed with `false` below.
 * - `nullable` is gone: `type` and `enum` hold null, or `anyOf` has a `{ type: ['null'] }` branch.
 * - Raw bytes and files are `{ type: ['string'], format: 'binary' }`.
 * - Unusable keywords (a default of the wrong type, a broken pattern) were dropped with a warning.
 * - An integer beyond 2^53, written out in digits, is a bigint, in bounds, enums and defaults alike.
 * - Records may have keys such as `__proto__`, so read them with `Object.entries` or `Object.hasOwn`.
 */
export interface Schema {
  /** A key of `Api.schemas`. Sibling keywords apply as well. */
  readonly $ref?: string;
  readonly type?: readonly SchemaType[];
  readonly format?: string;
  /** A number that may also come in quotes, as ASP.NET Core declares with `type: [integer, string]`. */
  readonly quotable?: true;
  /** `const` is a one-value enum. */
  readonly enum?: readonly unknown[];
  readonly default?: unknown;

  readonly title?: string;
  readonly description?: string;
  readonly deprecated?: boolean;
  readonly readOnly?: boolean;
  readonly writeOnly?: boolean;

  readonly minimum?: number | bigint;
  readonly maximum?: number | bigint;
  readonly exclusiveMinimum?: number | bigint;
  readonly exclusiveMaximum?: number | bigint;
  readonly multipleOf?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  /** Compiles with the `u` flag or, failing that, without. */
  readonly pattern?: string;

  readonly items?: Schema | false;
  readonly prefixItems?: readonly Schema[];
  readonly unevaluatedItems?: Schema | false;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;
  readonly contains?: Schema;
  readonly minContains?: number;
  readonly maxContains?: number;

  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | false;
  readonly unevaluatedProperties?: Schema | false;
  readonly patternProperties?: Readonly<Record<string, Schema>>;
  readonly propertyNames?: Schema;
  readonly minProperties?: number;
  readonly maxProperties?: number;
  readonly dependentRequired?: Readonly<Record<string, readonly string[]>>;
  readonly dependentSchemas?: Readonly<Record<string, Schema>>;

  readonly allOf?: readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly not?: Schema;
  readonly if?: Schema;
  readonly then?: Schema;
  readonly else?: Schema;
  /**
   * `mapping` leads from a value to a key of `Api.schemas`, and is complete: implicit entries are filled in from the
   * union's branches or, on a parent schema, from the schemas that extend it.
   */
  readonly discriminator?: { readonly propertyName: string; readonly mapping: Readonly<Record<string, string>> };

  /** Set on a child's copy of a parent that has an `unevaluated` keyword, which must see the child's members too. */
  readonly inherited?: true;
  /** `x-entity` */
  readonly entity?: Extension;
  /** Set on each value of `Api.schemas`. */
  readonly at?: Location;
}
