/** @module What `dev` prints: a line for each request and each reload, and what the functions log. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { resolve } from 'node:path';
import { formatDiagnostic, shortPath, type Diagnostic } from '../../spec/diagnostics';
import { paint, type Colour } from '../terminal';

const MAX_WARNINGS = 5;
/** As wide as a time and the gap after it. */
const INDENT = ' '.repeat(10);
const LEVEL_COLOURS: Readonly<Record<string, Colour>> = { ERROR: 'red', WARN: 'yellow' };
/** Frames of Node.js, of this package and of the bootstrap that stands in for Lambda. */
const FOREIGN_FRAME = /^\s+at (.*\()?(async )?(node:|cdk-openapi-stack\/|new Promise|<anonymous>)/;

/** What the function of `onChange` throws for Lambda's sake, after it has logged the failure. */
const BATCH_SPLIT = 'The first record failed, so the batch is split.';

export interface DevOutput {
  event(colour: Colour, text: string, detail?: string): void;
  warnings(warnings: readonly Diagnostic[]): void;
  /** Prints each only once in a run. */
  notices(notices: readonly string[]): void;
  /** Prints once the response has ended. */
  request(request: IncomingMessage, response: ServerResponse): void;
  /** @param sourceRoot The folder that the paths in stack traces start from. */
  functionLine(line: string, sourceRoot: string): void;
}

interface Logged {
  readonly level?: unknown;
  readonly message?: unknown;
  readonly operation?: unknown;
  readonly error?: LoggedError;
  readonly [field: string]: unknown;
}

interface LoggedError {
  readonly stack?: unknown;
  readonly cause?: LoggedError;
}

export function createOutput(stream: NodeJS.WriteStream): DevOutput {
  const tint = (colour: Colour, text: string): string => paint(colour, text, stream);
  const timed = (text: string): unknown =>
    stream.write(`${tint('dim', new Date().toTimeString().slice(0, 8))}  ${text}\n`);
  const indented = (text: string): unknown => stream.write(`${text.replace(/^/gm, INDENT)}\n`);
  const shown = new Set<string>();
  /** The last build's, so that a warning which went away is shown again when it comes back. */
  let standing = new Set<string>();
  let lastFailure: string | undefined;

  return {
    event(colour, text, detail) {
      timed(tint(colour, printable(text)));
      if (detail !== undefined) indented(printableLines(detail));
    },

    warnings(warnings) {
      const fresh = warnings.filter(({ message }) => !standing.has(message));
      for (const warning of fresh.slice(0, MAX_WARNINGS)) {
        stream.write(`${tint('yellow', 'warning')}: ${printable(formatDiagnostic(warning))}\n`);
      }
      if (fresh.length > MAX_WARNINGS) stream.write(`${fresh.length - MAX_WARNINGS} more warnings; see "explain".\n`);
      standing = new Set(warnings.map(({ message }) => message));
    },

    notices(notices) {
      for (const notice of notices.filter((each) => !shown.has(each))) {
        stream.write(`${tint('yellow', 'note')}: ${printableLines(notice)}\n`);
        shown.add(notice);
      }
    },

    request({ method = '', url = '' }, response) {
      const started = performance.now();
      response.once('close', () => {
        const { statusCode, writableEnded } = response;
        const colour = statusCode >= 500 ? 'red' : statusCode >= 400 ? 'yellow' : 'green';
        const status = writableEnded ? tint(colour, String(statusCode)) : '---';
        const duration = `${Math.round(performance.now() - started)} ms`.padStart(8);
        // Without the query string, which may hold a credential.
        timed(`${status} ${tint('dim', duration)}  ${method.padEnd(7)} ${printable(url.replace(/\?.*/s, ''))}`);
      });
    },

    functionLine(line, sourceRoot) {
      if (FOREIGN_FRAME.test(line) || line.includes(BATCH_SPLIT)) return;
      const { timestamp, requestId, level, operation, message, error, ...fields } = parse(line);
      if (typeof level !== 'string' || message === undefined) {
        indented(printable(resolveFramePath(line, sourceRoot)));
        return;
      }
      const trace = formatTrace(error);
      // Each retry of a failing `onChange` logs the same again.
      const failure =
        level === 'ERROR' && fields.changeId ? JSON.stringify([fields.changeId, message, trace]) : undefined;
      if (failure !== undefined && failure === lastFailure) return;
      lastFailure = failure ?? lastFailure;
      const rest = trace.length > 0 ? fields : { ...fields, error };
      const text = [operation && `${operation}:`, message, JSON.stringify(rest).replace(/^{}$/, '')];
      indented(
        `${tint(LEVEL_COLOURS[level] ?? 'cyan', printable(level))} ${printable(text.filter(Boolean).join(' '))}`,
      );
      for (const frame of trace) indented(printable(resolveFramePath(frame, sourceRoot)));
    },
  };
}

function parse(line: string): Logged {
  try {
    return line.startsWith('{') ? (JSON.parse(line) as Logged) : {};
  } catch {
    return {};
  }
}

function formatTrace(error: LoggedError | undefined): string[] {
  if (typeof error?.stack !== 'string') return [];
  const [heading, ...frames] = formatTrace(error.cause);
  const own = error.stack.split('\n').filter((line) => !FOREIGN_FRAME.test(line));
  return heading === undefined ? own : [...own, `Caused by ${heading}`, ...frames];
}

/** Makes a frame's path one that the terminal can open. */
function resolveFramePath(line: string, sourceRoot: string): string {
  return line.replace(
    /^(\s+at (?:.* \(|async )?)([^:]+\.[cm]?[jt]sx?)(?=:\d+:\d+)/,
    (_, start: string, path: string) =>
      /^(node_modules|cdk-openapi-stack)\//.test(path) ? start + path : start + shortPath(resolve(sourceRoot, path)),
  );
}

/** Text from a request or a spec must not start a line of its own, or send commands to the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n');
}
