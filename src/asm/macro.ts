import type { SourceLine } from './source.js';
import { anyQuoted, splitList, type Statement, unquote } from './statement.js';

export interface Macro {
  name: string;
  body: SourceLine[];
}

const serialDigits = 5;

/** r68 ends an argument at every comma outside quotes, so `(a0,d0)` is two, and drops the quotes. */
export function macroArguments({ rest }: Statement): string[] {
  return splitList(rest, true).map(({ text }) => text.replace(anyQuoted, unquote));
}

/** Makes a function that puts a call's arguments into a line of the macro's body. */
export function substitution(given: string[], serial: number): (text: string) => string {
  const argument = (digit: string) => given[Number(digit) - 1] ?? '';
  return (text) =>
    text.replace(/\\([1-9#@]|[Ll][1-9])/g, (_, code: string) => {
      if (code === '#') return String(given.length);
      if (code === '@') return String(serial).padStart(serialDigits, '0');
      return code.length === 1 ? argument(code) : String(argument(code[1]).length);
    });
}
