import { Os9Error } from './error.js';
import { hex } from './text.js';

/** A whole number in decimal, `$hex` or `0xhex`; `what` names it in the error. */
export function parseInteger(text: string, what: string, largest = 0xffffffff): number {
  const digits = text.trim().replace(/^\$/, '0x');
  const value = /^(\d+|0x[\da-f]+)$/i.test(digits) ? Number(digits) : Infinity;
  if (value > largest) {
    throw new Os9Error(`${what}: "${text}" is not a whole number from 0 to ${largest}`);
  }
  return value;
}

/** A number that is hexadecimal with or without `$` or `0x`, as Microware's options have it. */
export function parseHex(text: string, what: string, largest = 0xffffffff): number {
  const digits = /^(?:\$|0x)?([\da-f]+)$/i.exec(text.trim())?.[1];
  const value = digits === undefined ? Infinity : parseInt(digits, 16);
  if (value > largest) {
    throw new Os9Error(`${what}: "${text}" is not a hexadecimal number from 0 to ${hex(largest)}`);
  }
  return value;
}

/** A size in bytes such as `720k`, `1.5M`, `4GiB` or `$E0000`. The units are powers of 1024. */
export function parseSize(text: string, what: string): number {
  const match = /^(0x[\da-f]+|\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(
    text.trim().replace(/^\$/, '0x'),
  );
  const unit = 1024 ** (match?.[2] ? 'kmg'.indexOf(match[2].toLowerCase()) + 1 : 0);
  const size = Number(match?.[1]) * unit;
  if (!Number.isSafeInteger(size)) {
    throw new Os9Error(`${what}: "${text}" is not a whole number of bytes, such as 720k or 8M`);
  }
  return size;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function signedWord(value: number): number {
  return (value << 16) >> 16;
}
