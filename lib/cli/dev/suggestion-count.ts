/** @module A process that is sent a service's inputs, and answers how many more operations `suggest` would serve. */
import type { ServiceInputs } from '../../constructs/compile';
import { advise } from '../../suggest';

process.once('message', (inputs: ServiceInputs) => {
  process.send?.(advise(inputs).gained.length, () => process.disconnect());
});
