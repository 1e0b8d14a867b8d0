/** @module Finds the service of an app that `--stack` names. */
import type { Announcement } from '../constructs/compile';
import type { ListedStack } from '../local/template/assembly';
import { didYouMean } from '../spec/suggest';
import { CommandError } from './command';

/**
 * A name is a stack's id or name, or the construct path of a service or of anything around it, such as a stage.
 * @param stacks Empty if the app failed before its synth.
 */
export function findServices(
  services: readonly Announcement[],
  name: string | undefined,
  stacks: readonly ListedStack[] = [],
): readonly Announcement[] {
  if (name === undefined) return services;
  const tests: ((service: Announcement) => boolean)[] = [
    ({ stackName, path }) => name === stackName || name === path,
    ({ path }) => path.startsWith(`${name}/`),
    (service) => findStack(service, stacks)?.name === name,
  ];
  return tests.map((test) => services.filter(test)).find(({ length }) => length > 0) ?? [];
}

/** For a service in a nested stack, the result names the top-level stack, since only that is in the assembly. */
export function chooseService(
  services: readonly Announcement[],
  name: string | undefined,
  stacks: readonly ListedStack[],
): Announcement {
  const [match, ...others] = findServices(services, name, stacks);
  if (match !== undefined && others.length === 0) {
    return { ...match, stackName: findStack(match, stacks)?.artifactId ?? match.stackName };
  }
  const names = services.map((service) => {
    const stackPath = findStack(service, stacks)?.path;
    return stackPath !== undefined && findServices(services, stackPath).length === 1 ? stackPath : service.path;
  });
  const hint = name !== undefined && match === undefined ? didYouMean(name, names) : '';
  throw new CommandError(`Choose one with --stack: ${names.join(', ')}.${hint}`, 2);
}

/** The innermost, since a stack may be the scope of another. */
function findStack({ path }: Announcement, stacks: readonly ListedStack[]): ListedStack | undefined {
  const around = stacks.filter((stack) => path.startsWith(`${stack.path}/`));
  return around.toSorted((one, other) => other.path.length - one.path.length)[0];
}
