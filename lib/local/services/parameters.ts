/**
 * @module The reads of Parameter Store.
 * @see https://docs.aws.amazon.com/systems-manager/latest/APIReference/API_GetParameter.html
 */
import type { LocalValues, Setting } from '../settings/values';
import { authorize, readText, readTexts, ServiceError, type Call, type Operations } from './call';

/** @param source Where the developer puts a value. */
export function parameterOperations(values: LocalValues, source: string): Operations {
  return {
    GetParameter(call) {
      const found = values.parameter(readText(call.input, 'Name'));
      authorize(call.caller, 'ssm:GetParameter', [toResource(found.name)]);
      if (found.value !== undefined) return { Parameter: describe(found, call) };
      const message = `The parameter ${found.name} has no local value. Set ${found.variable} in ${source}.`;
      throw new ServiceError('ParameterNotFound', message);
    },
    GetParameters(call) {
      const all = readTexts(call.input, 'Names').map(values.parameter);
      for (const { name } of all) authorize(call.caller, 'ssm:GetParameters', [toResource(name)]);
      return {
        Parameters: all.filter(hasValue).map((each) => describe(each, call)),
        InvalidParameters: all.filter((each) => !hasValue(each)).map(({ name }) => name),
      };
    },
    GetParametersByPath(call) {
      const path = readText(call.input, 'Path').replace(/\/$/, '');
      authorize(call.caller, 'ssm:GetParametersByPath', [toResource(path), toResource(`${path}/`)]);
      const isBelow = ({ name }: Setting): boolean =>
        name.startsWith(`${path}/`) && (call.input.Recursive === true || !name.includes('/', path.length + 1));
      const found = values.parameters.filter(isBelow).filter(hasValue);
      return { Parameters: found.map((each) => describe(each, call)) };
    },
  };
}

function hasValue({ value }: Setting): boolean {
  return value !== undefined;
}

function toResource(name: string): string {
  return `parameter/${name.replace(/^\//, '')}`;
}

function describe({ name, resource, value }: Setting, { arnPrefix }: Call): object {
  const { Type = 'String' } = (resource?.properties ?? {}) as { Type?: string };
  const ARN = arnPrefix + toResource(name);
  return { Name: name, Type, Value: value, Version: 1, ARN, DataType: 'text', LastModifiedDate: 0 };
}
