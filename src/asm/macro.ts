import type { SourceLine } from './source.js';
import { type Field, unquote } from './statement.js';

export interface Macro {
  name: string;
  body: SourceLine[];
}

const serialDigits = 5;

/** Makes a function that puts a call's arguments into a line of the macro's body. */
export function substitution(operands: Field[], serial: number): (text: string) => string {
  const given = operands.map(({ text }) => (/^".*"$/.test(text) ? unquote(text) : text));
  const argument = (digit: string) => given[Number(digit) - 1] ?? '';
  return (text) =>
    text.replace(/\\([1-9#@]|[Ll][1-9])/g, (_, code: string) => {
      if (code === '#') return String(given.length);
      if (code === '@') return String(serial).padStart(serialDigits, '0');
      return code.length === 1 ? argument(code) : String(argument(code[1]).length);
    });
}
