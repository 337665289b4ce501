import { Os9Error } from './error.js';
import { hex } from './text.js';

/** A number that is hexadecimal with or without `$` or `0x`, as Microware's options have it. */
export function parseHex(text: string, what: string, largest = 0xffffffff): number {
  const digits = /^(?:\$|0x)?([\da-f]+)$/i.exec(text.trim())?.[1];
  const value = digits === undefined ? Infinity : parseInt(digits, 16);
  if (value > largest) {
    throw new Os9Error(`${what}: "${text}" is not a hexadecimal number from 0 to ${hex(largest)}`);
  }
  return value;
}
