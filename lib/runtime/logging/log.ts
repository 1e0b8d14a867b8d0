/** @module One JSON line per entry, with the keys that Lambda's log level filter and Logs Insights read. */
import type { Log } from '../context';
import { writeJson } from '../json';
import { isRecord } from '../record';
import { redactor, type LogScope } from './redact';

type Level = 'DEBUG' | 'INFO' | 'WARN' | 'ERROR';

export function createLog(scope: LogScope): Log {
  return {
    debug: (message, fields) => writeLog('DEBUG', message, fields, scope),
    info: (message, fields) => writeLog('INFO', message, fields, scope),
    warn: (message, fields) => writeLog('WARN', message, fields, scope),
    error: (message, fields) => writeLog('ERROR', message, fields, scope),
  };
}

/** Never throws: a request must not fail because of what it logs. */
export function writeLog(level: Level, message: string, fields: unknown, scope: LogScope): void {
  const head = {
    timestamp: new Date().toISOString(),
    level,
    requestId: scope.event.requestContext?.requestId,
    operation: scope.operation?.name,
  };
  let line;
  try {
    const redact = redactor(scope);
    const shown = redact(fields instanceof Error ? { error: fields } : fields);
    const own = { ...head, message: redact(message) };
    // Spread twice, so that ours come first and no field replaces one.
    line = writeJson({ ...own, ...(isRecord(shown) ? shown : { fields: shown }), ...own });
  } catch {
    line = JSON.stringify({ ...head, message: 'A value could not be read for this log entry.' });
  }
  // Not the console, which Lambda would wrap in a second layer of text or JSON.
  process.stdout.write(`${line}\n`);
}
