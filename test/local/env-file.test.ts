import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readEnvFile } from '../../lib/local/settings/env-file';
import { folderWith } from '../support/serve';

const file = join(folderWith(), '.env');
function read(content: string | Buffer) {
  writeFileSync(file, content);
  return readEnvFile(file);
}

const TEXT = `# Payments
export KEY = sk_1   # the test key
EMPTY=
NOTE= # none
HASH=a#b
PLAIN=it's $HOME = C:\\new
DOUBLE="a \\"b\\" # c\\nd" # comment
SINGLE='{"a":"\\n"}'
PEM="one
two"

CITY=Zürich
CITY=Köln`;
const VALUES = {
  KEY: 'sk_1',
  EMPTY: '',
  NOTE: '',
  HASH: 'a#b',
  PLAIN: "it's $HOME = C:\\new",
  DOUBLE: 'a "b" # c\nd',
  SINGLE: '{"a":"\\n"}',
  PEM: 'one\ntwo',
  CITY: 'Köln',
};

it.each<[string, string | Buffer]>([
  ['UTF-8', TEXT],
  ['a byte-order mark and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}\r\n`],
  ['UTF-16, as PowerShell writes it', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('reads %s', (_name, content) => {
  expect(read(content)).toEqual(VALUES);
});

it.each<[string, string | Buffer, RegExp]>([
  ['a line without a name', 'A=1\n\nhunter2\n', /\.env:3: Expected NAME=value/],
  ['a colon', 'A: hunter2', /\.env:1: Expected NAME=value/],
  ['an open quote', 'A=1\nB="hunter2\nC=3', /\.env:2: The value of B must start and end/],
  ['text after a quote', 'A="hunter2"x', /\.env:1: The value of A/],
  ['curly quotes', 'A=\u201chunter2\u201d', /straight quote/],
  ['a legacy code page', Buffer.from('A=1\nB=hunter2ü', 'latin1'), /\.env:2: This is not UTF-8/],
])('refuses %s, and does not show the value', (_name, content, message) => {
  expect(() => read(content)).toThrow(message);
  expect(() => read(content)).not.toThrow('hunter2');
});
