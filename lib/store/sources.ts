/** @module The values that settings ask for: a constant, the time, a UUID or the caller. */
import { nameCaller, unknownCaller, type StoreContext } from './context';
import { timeOrderedUuid } from './ids';
import type { ValueSource } from './model';
import { formatTime } from './stamps';

export function resolveValue(context: StoreContext, source: ValueSource): unknown {
  switch (source.from) {
    case undefined:
      return source.value;
    case 'now':
      return formatTime(source.format, Date.now());
    case 'uuid':
      return timeOrderedUuid();
    case 'caller':
    case 'account': {
      const caller = nameCaller(context, source.from === 'account');
      if (caller === undefined) throw unknownCaller(context, 'This takes a caller');
      return caller;
    }
  }
}
