/** @module What the check of one operation works with. */
import type { CognitoIdentityProvider } from '@aws-sdk/client-cognito-identity-provider';
import type { LocalApi } from '../../lib/local';
import type { Shape, ShapeOf } from '../../lib/model/data/shapes/shape';
import type { ActionOf, EntityPlan } from '../../lib/model/data/types';
import type { OperationPlan, Plan } from '../../lib/model/plan';
import type { ActionKind } from '../../lib/runtime/built-ins/types';
import type { FindBreach } from './conformance';
import type { Send, User } from './http';
import type { Table } from './table';

/** Each starts with an empty table and new users. */
export interface Trial {
  readonly plan: Plan;
  readonly api: LocalApi;
  readonly table: Table;
  readonly pool: CognitoIdentityProvider;
  readonly send: Send;
  readonly shapeOf: ShapeOf;
  readonly sample: (shape: Shape, depth?: number, use?: 'sent' | 'stored') => unknown;
  readonly findBreach: FindBreach;
  /** Makes the items, and calls the operation on them. */
  readonly owner: User;
  readonly other: User;
  /** The entities whose items went straight into the table, since no built-in creates them. */
  readonly seeded: Set<string>;
}

/** An operation that a built-in of this kind serves. */
export type BuiltIn<Kind extends ActionKind = ActionKind> = OperationPlan & {
  readonly action: { [K in Kind]: ActionOf<K> }[Kind];
};

export type Check<Kind extends ActionKind> = (trial: Trial, builtIn: BuiltIn<Kind>) => Promise<void>;

export function listBuiltIns<Kind extends ActionKind>({ operations }: Plan, kinds?: readonly Kind[]): BuiltIn<Kind>[] {
  return operations.flatMap((planned) => {
    const { action } = planned.inference;
    const isWanted = planned.servedBy === 'built-in' && (kinds?.some((kind) => kind === action?.kind) ?? true);
    return isWanted ? [{ ...planned, action } as BuiltIn<Kind>] : [];
  });
}

export function findEntity({ plan }: Trial, name: string | undefined): EntityPlan {
  const entity = plan.data.entities.find((each) => each.name === name);
  if (entity === undefined) throw new Error(`There is no entity ${name}.`);
  return entity;
}

/** What stands for a user in stored data. */
export function nameUser(user: User, byAccount: boolean | undefined): unknown {
  return byAccount ? user.accountId : user.sub;
}

/** An open operation is called with no token at all. */
export function asCaller({ access }: OperationPlan, user: User): User | undefined {
  return access.auth === 'none' ? undefined : user;
}
