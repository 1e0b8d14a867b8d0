/**
 * @module Compiles proposals with the real planners.
 *
 * A run makes many trials, so they put the settings on the spec as it was read, and take them off again.
 */
import { planApi, type PlanOptions } from '../model';
import { analyse, planData, type Analysis } from '../model/data';
import type { Plan } from '../model/plan';
import type { Api, Extension, Operation, Schema } from '../spec/api';
import { Diagnostics, SpecError, type Diagnostic, type Location } from '../spec/diagnostics';
import { groupBy, merge, toUpdate, type Proposal } from './proposal';

export interface Fault {
  readonly message: string;
  /** Absent if the error points at something that was there before. */
  readonly proposal?: Proposal;
  /** The part of the setting that is at fault. */
  readonly path: readonly string[];
}

export type Inferences = Plan['data']['inferences'];

export type Outcome = { readonly plan: Plan } | { readonly faults: readonly Fault[] };

const MEMBERS: Readonly<Record<string, string>> = { 'x-entity': 'entity', 'x-action': 'action', 'x-groups': 'groups' };

export class Trials {
  private readonly blamed = new WeakMap<Location, Omit<Fault, 'message'>>();

  constructor(
    readonly api: Api,
    private readonly options: PlanOptions,
  ) {}

  /** The entities as they would be, whatever is wrong with the proposals. */
  analyse(proposals: readonly Proposal[]): Analysis {
    return this.trying(proposals, () => analyse(this.api, this.options, new Diagnostics()));
  }

  /** What would serve each operation, whatever is wrong with the proposals. */
  infer(proposals: readonly Proposal[]): Inferences {
    return this.trying(proposals, () => planData(this.api, this.options, new Diagnostics()).inferences);
  }

  compile(proposals: readonly Proposal[]): Outcome {
    try {
      return { plan: this.trying(proposals, () => planApi(this.api, this.options)) };
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      return { faults: error.diagnostics.map((diagnostic) => this.toFault(diagnostic)) };
    }
  }

  private toFault({ message, at }: Diagnostic): Fault {
    return { message, path: [], ...(at && this.blamed.get(at)) };
  }

  private trying<T>(proposals: readonly Proposal[], work: () => T): T {
    const undo: (() => void)[] = [];
    try {
      for (const [part, own] of groupBy(proposals, ({ on }) => on)) {
        for (const [setting, value] of Object.entries(toUpdate(own))) {
          const member = MEMBERS[setting] ?? setting;
          const before = Object.getOwnPropertyDescriptor(part, member);
          undo.push(() =>
            before ? Reflect.defineProperty(part, member, before) : Reflect.deleteProperty(part, member),
          );
          const mine = own.filter(({ path }) => path[0] === setting);
          Reflect.set(
            part,
            member,
            setting === 'security' ? toSecurity(value) : this.extend(part, member, value, mine),
          );
        }
      }
      return work();
    } finally {
      for (const step of undo) step();
    }
  }

  private extend(part: Operation | Schema, member: string, value: unknown, proposals: readonly Proposal[]): Extension {
    const before = Reflect.get(part, member) as Extension | undefined;
    return {
      value: merge(before?.value, value),
      locate: (...steps) => {
        const path = steps.map(String);
        const overlaps = ({ path: [, ...own] }: Proposal): boolean =>
          own.every((key, at) => at >= path.length || key === path[at]);
        const proposal = proposals.findLast(overlaps);
        if (!proposal && before) return before.locate(...steps);
        const at = { pointer: [proposals[0]?.key, ...path].join('/') };
        this.blamed.set(at, { proposal: proposal ?? proposals[0], path });
        return at;
      },
    };
  }
}

function toSecurity(value: unknown): Operation['security'] {
  return (value as Record<string, string[]>[]).map((requirement) =>
    Object.entries(requirement).map(([scheme, scopes]) => ({ scheme, scopes })),
  );
}
