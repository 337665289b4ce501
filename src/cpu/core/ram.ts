// Big-endian accesses to RAM, at an offset that has been checked.
import { isKnown, type Size, type Value } from '../code.js';
import { i32 } from '../wasm/expression.js';
import { peek, poke } from '../wasm/instructions.js';
import type { Writer } from '../wasm/writer.js';
import { areas } from './layout.js';

function reversedLong(value: Value): Value {
  if (isKnown(value)) return Buffer.from(Int32Array.of(value).buffer).swap32().readInt32LE();
  return i32`(${value} & 0xff00ff00) rotl 8 | (${value} & 0x00ff00ff) rotl 24`;
}

function reversedWord(value: Value): Value {
  if (isKnown(value)) return (value << 8) | ((value >> 8) & 0xff);
  return i32`${value} << 8 | ${value} >> 8 & 0xff`;
}

/** Sign-extended, and kept. */
export function readRam(writer: Writer, start: Value, size: Size, offset = 0): Value {
  const base = areas.ram + offset;
  if (size === 4) {
    const long = writer.declare(peek('int32', base, start));
    writer.assign(long, reversedLong(long));
    return long;
  }
  const first = peek('int8', base, start);
  return writer.declare(
    size === 1 ? first : i32`${first} << 8 | ${peek('uint8', base + 1, start)}`,
  );
}

export function writeRam(writer: Writer, start: Value, size: Size, value: Value, offset = 0): void {
  const bytes = size === 1 ? value : (size === 2 ? reversedWord : reversedLong)(writer.keep(value));
  writer.add(poke(size, areas.ram + offset, start, bytes));
}
