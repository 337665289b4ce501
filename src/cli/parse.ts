import { Os9Error } from '../os9/error.js';
import type { Command, Invocation, Options } from './command.js';
import type { GivenOption } from './spellings.js';

/** Checks a split command line against the command's declaration. */
export function toInvocation(
  name: string,
  command: Command,
  given: GivenOption[],
  operands: string[],
): Invocation<Options> {
  const [least, most] = command.operands;
  if (operands.length < least || operands.length > most) {
    const fault = operands.length < least ? 'too few arguments' : `unexpected "${operands[most]}"`;
    throw new Os9Error(`${fault}; usage: os9kit ${name} ${command.usage}`);
  }
  const sequence = given.flatMap(({ name, value }) =>
    value === undefined ? [] : [{ name, value }],
  );
  const options = Object.entries(command.options).map(([key, option]) => {
    if (!option.value) return [key, given.some((flag) => flag.name === key)];
    const values = sequence.filter((entry) => entry.name === key).map((entry) => entry.value);
    const wrong = values.find((value) => option.choices?.includes(value) === false);
    if (wrong !== undefined) {
      throw new Os9Error(`--${key}: "${wrong}" is not one of ${option.choices?.join(', ')}`);
    }
    if (!option.repeat && new Set(values).size > 1) throw new Os9Error(`--${key} is given twice`);
    return [key, option.repeat ? values : values.at(0)];
  });
  return { options: Object.fromEntries(options) as Record<string, boolean>, operands, sequence };
}
