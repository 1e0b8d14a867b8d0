/** @module What each command of the command line declares. */

export interface Flag {
  readonly description: string;
  /** The placeholder shown in help, such as `dir`. A flag without one is a switch. */
  readonly value?: string;
  /** Whether its value is a list with commas, to which a repeated flag adds. */
  readonly isList?: boolean;
}

export interface Invocation {
  readonly positionals: readonly string[];
  /** The value of a flag that takes one. */
  readonly option: (name: string) => string | undefined;
  /** Whether a switch was given. */
  readonly has: (name: string) => boolean;
}

export interface Command {
  /** What follows the command's name, such as `[spec]`. */
  readonly usage: string;
  readonly description: string;
  readonly flags: Readonly<Record<string, Flag>>;
  /** The most arguments that it takes beside flags. */
  readonly maxPositionals: number;
  /** Each without the program's name. */
  readonly examples: readonly string[];
  /** Resolves to the exit code. */
  run(invocation: Invocation): Promise<number>;
}

/** A fault that the user can mend, shown without a stack trace. Exit code 2 means that the command line was wrong. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: 1 | 2 = 1,
  ) {
    super(message);
  }
}
