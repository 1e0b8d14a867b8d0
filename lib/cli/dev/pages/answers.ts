/** @module What the pages are sent. Both the server and the browser's code are checked against it, so it imports nothing. */

export interface Home {
  readonly title: string;
  readonly version: string;
  readonly docsPath: string;
  readonly hasPool: boolean;
  readonly warnings: readonly string[];
  readonly operations: readonly ShownOperation[];
  readonly entities: readonly ShownEntity[];
}

export interface ShownOperation {
  readonly name: string;
  readonly method: string;
  readonly path: string;
  readonly tag: string;
  readonly auth: 'none' | 'optional' | 'required';
  readonly groups: readonly string[];
  readonly servedBy: 'built-in' | 'handler' | 'nothing';
  readonly handler?: string;
  readonly builtIn?: { readonly kind: string; readonly entity?: string };
  readonly partial?: boolean;
  readonly reason: string;
}

export interface ShownEntity {
  readonly name: string;
  readonly note?: string;
  readonly fields: readonly ShownField[];
}

export interface ShownField {
  readonly name: string;
  readonly type: string;
  readonly target?: string;
  readonly isId?: boolean;
}

export interface ItemPage {
  readonly columns: readonly string[];
  /** Each value as text, since a browser would round a long number. A missing one is `null`. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly cursor?: string;
}

export interface ShownUser {
  readonly sub: string;
  readonly username: string;
  readonly status: string;
  readonly enabled: boolean;
  readonly attributes: Readonly<Record<string, string>>;
  readonly groups: readonly string[];
}

export interface ShownMessage {
  readonly to: string;
  readonly code: string;
  readonly reason: string;
}

/** The document for Swagger UI, and the choices for the form above it. */
export interface SwaggerSetup {
  readonly spec: object;
  readonly issuers: readonly { readonly scheme: string; readonly shownAs: string }[];
  readonly groups: readonly string[];
  readonly scopes: readonly string[];
}
