/** @module Makes room for a large spec by putting its functions in nested stacks. */
import { NestedStack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { Plan } from '../model/plan';
import { checkAtSynth } from './checks';
import type { OpenApiServiceProps } from './props';

/** What functions and routes may take of a stack's 500 resources. The rest is for the table, the pool and the like. */
const ROOM = 475;
/** Each takes five resources, one more for the user's grants, and up to two of a template's 200 outputs. */
const FUNCTIONS_PER_STACK = 60;
/** The function of `onChange`, with its role, policy, logs, mapping, queue, queue policy and two alarms. */
const CHANGE_RESOURCES = 9;

/**
 * The scope of each function, by its position in the plan.
 *
 * Routes always stay where they are, since a deploy that moves one fails. A function can move: it has no fixed name and
 * no state, so CloudFormation makes the new one, points the routes at it and then deletes the old.
 */
export function functionScopes(service: Construct, plan: Plan, props: OpenApiServiceProps): Construct[] {
  const perFunction = props.monitoring ? 6 : 5;
  const forChanges = plan.data.entities.some(({ onChange }) => onChange) ? CHANGE_RESOURCES : 0;
  const nested = props.nestFunctions ?? plan.routes.length + perFunction * plan.functions.length + forChanges > ROOM;
  const stacks: NestedStack[] = [];
  return plan.functions.map((_, position) => {
    if (!nested) return service;
    const index = Math.floor(position / FUNCTIONS_PER_STACK);
    checkAtSynth((stacks[index] ??= new NestedStack(service, `Functions${index + 1}`)));
    return stacks[index];
  });
}
