/** @module Keeps the built-ins of accounts from calling Cognito in a test that has no pool. */
import { quietly } from './environment';

export function disconnectPool(): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most operations need no client of Cognito
  const { getPool } = require('../runtime/accounts/pool') as typeof import('../runtime/accounts/pool');
  const refuse = async (): Promise<never> => {
    throw new Error('This built-in calls the user pool, and startHandlers has none. Test it with startLocal.');
  };
  quietly(getPool).middlewareStack.add(() => refuse, {
    name: 'noPool',
    step: 'initialize',
    priority: 'high',
    override: true,
  });
}
