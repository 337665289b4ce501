import { Os9Error } from '../os9/error.js';
import { parseInteger } from '../os9/numbers.js';
import { isSymbolName } from './statement.js';

/** Symbols from a command line: `NAME`, which is 1, or `NAME=VALUE`. */
export function parseDefines(words: readonly string[]): Record<string, number> {
  return Object.fromEntries(
    words.map((word) => {
      const [, name, minus, digits = '1'] = /^([^=]*)(?:=(-?)(.*))?$/s.exec(word) ?? [];
      if (!isSymbolName(name)) throw new Os9Error(`cannot define "${name}": it is no symbol name`);
      return [name, (minus ? -1 : 1) * parseInteger(digits, `the value of ${name}`)];
    }),
  );
}
