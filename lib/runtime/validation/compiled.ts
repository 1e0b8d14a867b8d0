/** @module Turns the code that Ajv wrote for an object or array into a check. */
import { fault, MAX_FAULTS, pointerTo, type Check, type Fault } from './check';

interface AjvError {
  readonly instancePath: string;
  readonly keyword: string;
  readonly params: {
    readonly missingProperty?: string;
    readonly additionalProperty?: string;
    readonly propertyName?: string;
    readonly limit?: number;
    readonly minContains?: number;
    readonly maxContains?: number;
  };
}

/** What another check found in the member at this pointer. */
type Nested = [at: string, faults: readonly Fault[]];

type Validate = ((value: unknown) => boolean) & { errors?: readonly (AjvError | Nested)[] | null };

/** `describeCount` is given only for a schema that counts members, so that other bundles go without it. */
export function compiled(validate: Validate, describeCount?: (error: AjvError) => string | undefined): Check {
  function toFaults(error: AjvError | Nested): readonly Fault[] {
    if (Array.isArray(error)) return error[1].map((inner) => ({ ...inner, at: error[0] + inner.at }));
    const { instancePath: at, params } = error;
    if (params.missingProperty !== undefined) return fault('is required', at + pointerTo(params.missingProperty));
    const key = params.additionalProperty ?? params.propertyName;
    return fault(describeCount?.(error) ?? 'is not allowed', key === undefined ? at : at + pointerTo(key));
  }

  return (value) => {
    if (validate(value)) return undefined;
    const errors = (validate.errors ?? []).filter(Boolean).slice(0, MAX_FAULTS);
    return errors.flatMap(toFaults).slice(0, MAX_FAULTS);
  };
}

export function describeCount({ keyword, params }: AjvError): string | undefined {
  const { limit, minContains, maxContains } = params;
  if (limit !== undefined) {
    const bound = keyword.startsWith('min') ? 'least' : 'most';
    const noun = keyword.endsWith('Items') ? 'item' : 'field';
    return `must have at ${bound} ${limit} ${noun}${limit === 1 ? '' : 's'}`;
  }
  if (keyword !== 'contains') return undefined;
  const count = maxContains === undefined ? `at least ${minContains}` : `${minContains} to ${maxContains}`;
  return `must hold ${count} of the required kind of item`;
}
