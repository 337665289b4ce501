import { readHostFile, readToEnd } from '../../os9/host-files.js';
import { decodeLines } from '../../os9/text-file.js';
import type { Command, Invocation, Options } from '../command.js';
import { toInvocation } from '../parse.js';
import { splitArguments } from '../spellings.js';

const standardInput = 0;

export const argumentFileOption = {
  describe: 'Read more options and file names from FILE, or from standard input',
  short: 'z',
  value: 'FILE',
  bare: '-',
} as const;

/** The invocation with the words of a `-z` file added. The command line wins where they clash. */
export function withArgumentFile<Declared extends Options>(
  name: string,
  command: Command<Declared>,
  invocation: Invocation<Declared>,
  file: string | undefined,
): Invocation<Declared> {
  if (file === undefined) return invocation;
  const content = file === '-' ? readToEnd(standardInput, 'standard input') : readHostFile(file);
  const words = decodeLines(content)
    .filter((line) => !/^\s*[*#]/.test(line))
    .flatMap((line) => line.match(/(?:"[^"]*"|\S)+/g) ?? [])
    .map((word) => word.replaceAll('"', ''));
  const { given, operands } = splitArguments(words, command);
  const more = toInvocation(name, command as unknown as Command, given, operands);
  const options = Object.entries(invocation.options as Record<string, unknown>).map(
    ([key, value]) => {
      const added = more.options[key];
      return [key, Array.isArray(value) ? value.concat(added) : value || added];
    },
  );
  return {
    options: Object.fromEntries(options) as Invocation<Declared>['options'],
    operands: [...invocation.operands, ...more.operands],
    sequence: [...invocation.sequence, ...more.sequence],
  };
}
