// Big-endian accesses to RAM, at an offset that has been checked.
import { rotatedLeft, type Size, type Value } from '../code.js';
import { i32 } from '../wasm/expression.js';
import { peek, poke, type Local } from '../wasm/instructions.js';
import type { Writer } from '../wasm/writer.js';
import { areas } from './layout.js';

/** Swaps the bytes of each word, and then the words. */
function reverseLong(writer: Writer, long: Local): void {
  writer.assign(long, i32`${long} << 8 & 0xff00ff00 | ${long} >>u 8 & 0x00ff00ff`);
  writer.assign(long, rotatedLeft(long, 16));
}

/** Sign-extended, and kept. */
export function readRam(writer: Writer, start: Value, size: Size, offset = 0): Value {
  const base = areas.ram + offset;
  if (size === 4) {
    const long = writer.declare(peek('int32', base, start));
    reverseLong(writer, long);
    return long;
  }
  const first = peek('int8', base, start);
  return writer.declare(
    size === 1 ? first : i32`${first} << 8 | ${peek('uint8', base + 1, start)}`,
  );
}

function inMemoryOrder(writer: Writer, value: Value, size: Size): Value {
  if (size === 1 || value === 0) return value;
  const kept = writer.declare(value);
  if (size === 2) return i32`${kept} << 8 | ${kept} >> 8 & 0xff`;
  reverseLong(writer, kept);
  return kept;
}

export function writeRam(writer: Writer, start: Value, size: Size, value: Value, offset = 0): void {
  writer.add(poke(size, areas.ram + offset, start, inMemoryOrder(writer, value, size)));
}
