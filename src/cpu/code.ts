// Expressions over 32-bit signed integers, folded where their parts are known.
import { isKnown, type Code, type Value } from './wasm/encoding.js';
import { i32, select } from './wasm/expression.js';

export { i32, isKnown, type Code, type Value };

/** An operand's size in bytes. */
export type Size = 1 | 2 | 4;

export function bits(value: Value, shift: number, width: number): Value {
  const mask = (1 << width) - 1;
  if (isKnown(value)) return (value >> shift) & mask;
  return shift === 0 ? i32`${value} & ${mask}` : i32`${value} >> ${shift} & ${mask}`;
}

export function plus(left: Value, right: Value): Value {
  if (isKnown(left) && isKnown(right)) return (left + right) | 0;
  if (left === 0) return right;
  return right === 0 ? left : i32`${left} + ${right}`;
}

export function minus(left: Value, right: Value): Value {
  return isKnown(right) ? plus(left, -right | 0) : i32`${left} - ${right}`;
}

export function shiftLeft(value: Value, count: Value): Value {
  if (isKnown(value) && isKnown(count)) return value << count;
  return count === 0 ? value : i32`${value} << ${count}`;
}

/** In shifts, since V8's first compiler calls out to C for a rotation. Its second sees through them. */
export function rotatedLeft(value: Value, count: Value): Value {
  return i32`${value} << ${count} | ${value} >>u ${minus(32, count)}`;
}

export function equals(left: Value, right: Value): Value {
  return isKnown(left) && isKnown(right) ? Number(left === right) : i32`${left} == ${right}`;
}

/** An unsigned comparison. */
export function below(left: Value, right: Value): Value {
  return isKnown(left) && isKnown(right)
    ? Number(left >>> 0 < right >>> 0)
    : i32`${left} <u ${right}`;
}

export function not(condition: Value): Value {
  return isKnown(condition) ? Number(!condition) : i32`!${condition}`;
}

export function choose(condition: Value, then: Value, otherwise: Value): Value {
  if (isKnown(condition)) return condition ? then : otherwise;
  return select(condition, then, otherwise);
}

/** The bits of a long that lie above an operand of this size. */
function spareBits(size: Size): number {
  return 32 - 8 * size;
}

/** The operand moved up to bit 31, as the flags want it. */
export function topAligned(value: Value, size: Size): Value {
  return shiftLeft(value, spareBits(size));
}

export function signExtended(value: Value, size: Size): Value {
  const spare = spareBits(size);
  if (isKnown(value)) return (value << spare) >> spare;
  if (size === 4) return value;
  return size === 1 ? i32`extend8 ${value}` : i32`extend16 ${value}`;
}

/** A long stays as it is, signed. */
export function zeroExtended(value: Value, size: Size): Value {
  return size === 4 ? value : bits(value, 0, 8 * size);
}
