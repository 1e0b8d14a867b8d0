/**
 * @module Invokes the pool's Lambda triggers.
 * @see https://docs.aws.amazon.com/cognito/latest/developerguide/cognito-user-pools-working-with-lambda-triggers.html
 */
import { isMessage } from '../database/protocol';
import { readAttributes } from './attributes';
import type { PoolDefinition } from './definition';
import { CognitoError } from './errors';
import { readMap, type Message } from './input';
import type { Call, User } from './pool';

const SUPPORTED = ['PreSignUp', 'PostConfirmation', 'PreAuthentication', 'PostAuthentication', 'PreTokenGeneration'];

export interface TriggerEvent {
  /** Such as `PreSignUp_AdminCreateUser`. */
  readonly source: string;
  readonly user: User;
  readonly version?: string;
  readonly request?: Message;
  readonly response?: Message;
}

export function listIgnoredTriggers({ settings }: PoolDefinition): string[] {
  const others = [...SUPPORTED, 'PreTokenGenerationConfig', 'KMSKeyID'];
  return Object.keys(settings.LambdaConfig ?? {}).filter((name) => !others.includes(name));
}

/** Gives the `response` of the event that the function returned, which is empty if the pool has no such trigger. */
export async function runTrigger({ pool, input, client }: Call, event: TriggerEvent): Promise<Message> {
  const { source, user, version = '1', request, response = {} } = event;
  const name = source.replace(/_.*/, '').replace(/^Token/, 'PreToken');
  const { LambdaConfig = {} } = pool.settings;
  const target = LambdaConfig[`${name}Config`] ?? LambdaConfig[name];
  const arn = typeof target === 'object' ? target.LambdaArn : target;
  if (arn === undefined) return {};

  const outcome = await pool.invoke(
    arn,
    JSON.stringify({
      version,
      region: pool.region,
      userPoolId: pool.id,
      userName: user.username,
      callerContext: {
        awsSdkVersion: 'aws-sdk-unknown-unknown',
        clientId: client?.ClientId ?? 'CLIENT_ID_NOT_APPLICABLE',
      },
      triggerSource: source,
      request: {
        userAttributes: { ...readAttributes(user), 'cognito:user_status': user.status },
        clientMetadata: input.ClientMetadata ? readMap(input, 'ClientMetadata') : undefined,
        ...request,
      },
      response,
    }),
  );
  if ('error' in outcome) {
    if ('wasRefused' in outcome) {
      throw new CognitoError('UnexpectedLambdaException', `${name} invocation failed due to error ${outcome.error}`);
    }
    throw new CognitoError('UserLambdaValidationException', `${name} failed with error ${outcome.error}.`);
  }
  const returned: unknown = JSON.parse(outcome.payload);
  if (!isMessage(returned)) throw new CognitoError('InvalidLambdaResponseException', 'Unrecognizable lambda output');
  return isMessage(returned.response) ? returned.response : {};
}
