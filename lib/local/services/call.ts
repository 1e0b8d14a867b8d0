/** @module A function's call to an AWS service, as the local stand-ins see it. */
import { allows, matches, type Statement } from '../iam';

export type Input = Readonly<Record<string, unknown>>;

export interface Caller {
  readonly arn: string;
  /** Absent for a role that may do anything. */
  readonly statements?: readonly Statement[];
}

export interface Call {
  readonly input: Input;
  readonly caller: Caller;
  /** The start of an ARN of the called service, up to the resource. */
  readonly arnPrefix: string;
}

/** By the name of each operation. */
export type Operations = Readonly<Record<string, (call: Call) => object>>;

export class ServiceError extends Error {
  constructor(
    readonly type: string,
    message: string,
  ) {
    super(message);
  }
}

/** Passes if the caller may act on any of `resources`, which are ARNs from their sixth part on. */
export function authorize({ arn, statements }: Caller, action: string, resources: readonly string[]): void {
  const covers = (pattern: string): boolean =>
    // What is not an ARN is `*`, or the placeholder of one that is known only at deploy time.
    resources.some((resource) =>
      pattern.startsWith('arn:')
        ? matches(pattern.split(':').slice(5).join(':') || '*', resource)
        : matches(pattern, resource.replace(/^(secret:|parameter\/)/, '')),
    );
  if (!statements || allows(statements, action, covers)) return;
  const message = `${arn} is not authorized to perform: ${action} on resource: ${resources[0]}`;
  throw new ServiceError('AccessDeniedException', message);
}

export function readText(input: Input, name: string): string {
  const value = input[name];
  if (typeof value === 'string' && value !== '') return value;
  throw new ServiceError('ValidationException', `${name} is required.`);
}

export function readTexts(input: Input, name: string): string[] {
  const value = input[name];
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
  throw new ServiceError('ValidationException', `${name} must be a list of names.`);
}
