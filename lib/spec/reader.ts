/** @module What the functions that read each kind of spec object share during one run. */
import type { Diagnostics } from './diagnostics';
import type { Budget } from './limits';
import type { SchemaTable } from './schema/table';
import type { Files } from './source/files';
import type { Node } from './source/node';

export type Version = '2.0' | '3.0' | '3.1' | '3.2';

export interface Reader {
  readonly root: Node;
  readonly version: Version;
  readonly files: Files;
  readonly diagnostics: Diagnostics;
  readonly schemas: SchemaTable;
  /** From each reference that was followed (the string, not the object around it) to its target. */
  readonly targets: Map<Node, Node>;
  /** Reads of parts that are published but not served. They run last, with their findings dropped. */
  readonly unserved: ((quiet: Reader) => void)[];
  /** Charged for each object read, since many `$ref`s may lead to one. */
  readonly budget: Budget;
}
