import { expect, it } from 'vitest';
import { splitArguments } from '../../src/cli/spellings.js';

const options = {
  quiet: { short: 'q' },
  update: { short: 'u' },
  owner: { short: 'uo', value: 'G.U' },
  list: { short: 'z', value: 'FILE', bare: '-' },
  names: { short: 'n', value: 'FILE', bareIfLast: '-' },
  output: { short: 'o', value: 'FILE' },
};

function read(line, more = {}) {
  const { given, operands } = splitArguments(line.split(' '), { options, ...more });
  const words = given.map(({ name, value }) => (value === undefined ? name : `${name}:${value}`));
  return `${words.join(' ')} | ${operands.join(' ')}`.trim();
}

it.each([
  ['-qz=list', 'quiet list:list |'],
  ['-uo=0.0 a', 'owner:0.0 | a'],
  ['-uq a', 'update quiet | a'],
  ['-z a', 'list:- | a'],
  ['-zq', 'list:- quiet |'],
  ['-n a -n -qn', 'names:a names:- quiet names:- |'],
  ['-o a b', 'output:a | b'],
  ['-oName', 'output:Name |'],
  ['-Q -O=Name', 'quiet output:Name |'],
  ['--output -q', 'output:-q |'],
  ['--output=a=b', 'output:a=b |'],
  ['a -- -q', '| a -q'],
  ['-?', 'help |'],
  ['-h', 'help |'],
])('reads %s', (line, meaning) => {
  expect(read(line)).toBe(meaning);
});

it("leaves a program's arguments alone", () => {
  expect(read('-q cc -q s.c', { optionsComeFirst: true })).toBe('quiet | cc -q s.c');
});

it.each([
  ['-qx', 'unknown option -x in -qx'],
  ['--quite', 'unknown option --quite; did you mean "--quiet"?'],
  ['-output', 'did you mean "--output"?'],
  ['--constructor', 'unknown option --constructor'],
  ['-o', '-o needs a value: FILE'],
  ['--quiet=1', '--quiet takes no value'],
])('refuses %s', (line, message) => {
  expect(() => read(line)).toThrow(message);
});
