import { describe, expect, it } from 'vitest';
import { parseScript } from '../../src/boottest/script-file.js';

const parse = (text) => parseScript(Buffer.from(text), 'test.steps');

// Scripts are stored by users: what this one means must never change.
const script = String.raw`version 1
# a comment
* another
reject Error #
  send   list /dd/SYS/motd
send
EXPECT "$ "
timeout 2.5
expect a\n "b" # c
expect "a\n\t\"\\\x1b"
expect-pattern ^"\d+ é$
reject-pattern x|y
keys ^C^^^?q^[
wait 0.5
`;

const steps = [
  { reject: 'Error #' },
  { send: 'list /dd/SYS/motd' },
  { send: '' },
  { expect: '$ ' },
  ...[
    { expect: 'a\\n "b" # c' },
    { expect: 'a\n\t"\\\x1b' },
    { expect: /^"\d+ é$/m },
    { reject: /x|y/m },
    { keys: '\x03^\x7fq\x1b' },
    { wait: 0.5 },
  ].map((step) => ({ ...step, timeout: 2.5 })),
];

describe('a script file', () => {
  it.each([
    ['LF', Buffer.from(script)],
    ['CR', Buffer.from(script.replaceAll('\n', '\r'))],
    ['CRLF and a byte-order mark', Buffer.from(`\ufeff${script.replaceAll('\n', ' \r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${script}`, 'utf16le')],
    ['Latin-1', Buffer.from(script.trimEnd(), 'latin1')],
  ])('reads the same in %s', (_, bytes) => {
    expect(parseScript(bytes, 'test.steps')).toEqual(steps);
  });

  it.each([
    ['send a\nexcept b', 'test.steps:2: unknown step "except"; did you mean "expect"?'],
    ['version 2', 'test.steps:1: this os9kit reads scripts of version 1, not "2"'],
    ['expect', 'test.steps:1: expect needs something after it'],
    ['reject ""', 'test.steps:1: reject needs something after it'],
    ['expect "a" b', 'test.steps:1: quoted text must end the line'],
    ['expect "\\q"', 'test.steps:1: unknown escape \\q'],
    ['expect-pattern (', 'test.steps:1: Invalid regular expression'],
    ['expect-pattern a*', 'test.steps:1: /a*/ matches even when nothing is printed'],
    ['timeout 0', 'test.steps:1: "0" is not a number of seconds'],
    ['wait 1,5', 'test.steps:1: "1,5" is not a number of seconds'],
    ['# nothing', 'test.steps: has no steps'],
  ])('refuses %j', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});
