/**
 * @module The reads of Secrets Manager.
 * @see https://docs.aws.amazon.com/secretsmanager/latest/apireference/API_GetSecretValue.html
 */
import type { LocalValues } from '../settings/values';
import { authorize, readText, readTexts, ServiceError, type Call, type Operations } from './call';

const VERSION = '00000000-0000-4000-8000-000000000000';
/** Stands for the random end of a secret's ARN, which a grant covers with wildcards. */
const SUFFIX = '-Locals';

/** @param source Where the developer puts a value. */
export function secretOperations(values: LocalValues, source: string): Operations {
  function read(id: string, { caller, arnPrefix }: Call): object {
    const { name, resource, variable, value } = values.secret(id);
    const arn = resource?.ref ?? (id.startsWith('arn:') ? id : `${arnPrefix}secret:${name}${SUFFIX}`);
    const own = arn.split(':').slice(5).join(':');
    authorize(caller, 'secretsmanager:GetSecretValue', resource ? [own] : [own, own + SUFFIX, `secret:${name}`]);
    if (value === undefined) {
      const message = `The secret ${name} has no local value. Set ${variable} in ${source}.`;
      throw new ServiceError('ResourceNotFoundException', message);
    }
    const version = { VersionId: VERSION, VersionStages: ['AWSCURRENT'], CreatedDate: 0 };
    return { ARN: arn, Name: name, SecretString: value, ...version };
  }

  return {
    GetSecretValue: (call) => read(readText(call.input, 'SecretId'), call),
    BatchGetSecretValue(call) {
      authorize(call.caller, 'secretsmanager:BatchGetSecretValue', ['*']);
      const result = { SecretValues: [] as object[], Errors: [] as object[] };
      for (const SecretId of readTexts(call.input, 'SecretIdList')) {
        try {
          result.SecretValues.push(read(SecretId, call));
        } catch (error) {
          if (!(error instanceof ServiceError)) throw error;
          result.Errors.push({ SecretId, ErrorCode: error.type, Message: error.message });
        }
      }
      return result;
    },
  };
}
