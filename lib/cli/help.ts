/** @module The text of `--help`. */
import type { Command } from './command';
import { paint } from './terminal';

export const PROGRAM = 'cdk-openapi-stack';

const WIDTH = 100;

export function overview(commands: Readonly<Record<string, string>>): string {
  return sections([
    ['Usage', [`${PROGRAM} <command> [spec] [flags]`]],
    ['Commands', columns(Object.entries(commands))],
    ['Examples', [`${PROGRAM} dev openapi.yaml`, `${PROGRAM} init openapi.yaml my-api`, `${PROGRAM} explain --help`]],
    [
      'Exit codes',
      columns([
        ['0', 'Done'],
        ['1', 'Failed, or a check found a difference'],
        ['2', 'The command line is wrong'],
      ]),
    ],
  ]);
}

export function commandHelp(name: string, { usage, description, flags, examples }: Command): string {
  const rows = Object.entries(flags).map(
    ([flag, { value, description }]) => [`--${flag}${value ? ` <${value}>` : ''}`, description] as const,
  );
  const rest = sections([
    ['Usage', [`${PROGRAM} ${name} ${usage}`]],
    ['Flags', columns([...rows, ['--help', 'Show this text']])],
    ['Examples', examples.map((example) => `${PROGRAM} ${example}`)],
  ]);
  return `${wrap(description, WIDTH).join('\n')}\n\n${rest}`;
}

function sections(parts: readonly (readonly [string, readonly string[]])[]): string {
  return parts.map(([title, lines]) => [paint('bold', title), ...lines].join('\n  ')).join('\n\n');
}

function columns(rows: readonly (readonly [string, string])[]): string[] {
  const indent = Math.max(...rows.map(([name]) => name.length)) + 2;
  return rows.flatMap(([name, text]) =>
    wrap(text, WIDTH - indent - 2).map((line, index) => (index === 0 ? name : '').padEnd(indent) + line),
  );
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, 'gm')) ?? [''];
}
