// Shifts, rotations and single bits.
import {
  bits,
  choose,
  isKnown,
  i32,
  minus,
  shiftLeft,
  signExtended,
  topAligned,
  zeroExtended,
  type Size,
  type Value,
} from '../code.js';
import { flagKinds } from '../flags.js';
import { explicitFlags } from '../registers.js';
import type { Semantics } from '../table/form.js';
import { placeOf, read } from './access.js';
import type { Logic } from './arithmetic.js';
import { currentFlags } from './conditions.js';
import type { Emitter } from './emitter.js';

interface Shifted {
  result: Value;
  carry: Value;
  overflow?: Value;
}

/** The count is from 1 to 63, and `isShort` when it is at most 8. */
interface Shifting {
  emit: Emitter;
  value: Value;
  size: Size;
  count: Value;
  isShort: boolean;
}

export interface Shift {
  (shifting: Shifting): Shifted;
  /** By default X takes the carry. */
  extend?: 'kept' | 'rotated';
}

/** All steps but the last, which gives the carry. WebAssembly would take the count modulo 32. */
function allButLast({ emit, count, isShort }: Shifting, shifted: Value, beyond: Value): Value {
  return emit.keep(isShort ? shifted : choose(i32`${count} > 32`, beyond, shifted));
}

export const logicalLeft: Shift = (shifting) => {
  const { value, size, count } = shifting;
  const almost = allButLast(shifting, shiftLeft(value, minus(count, 1)), 0);
  return { result: i32`${almost} << 1`, carry: bits(almost, 8 * size - 1, 1) };
};

export const arithmeticLeft: Shift = (shifting) => {
  const { value, size, count, isShort } = shifting;
  const top = topAligned(value, size);
  const restored = i32`${top} << ${count} >> ${count}`;
  const survivor = isShort ? restored : choose(i32`${count} > 31`, 0, restored);
  return { ...logicalLeft(shifting), overflow: i32`${survivor} != ${top}` };
};

export const logicalRight: Shift = (shifting) => {
  const { value, size, count } = shifting;
  const almost = allButLast(shifting, i32`${zeroExtended(value, size)} >>u ${minus(count, 1)}`, 0);
  return { result: i32`${almost} >>u 1`, carry: bits(almost, 0, 1) };
};

export const arithmeticRight: Shift = (shifting) => {
  const signed = signExtended(shifting.value, shifting.size);
  const almost = allButLast(
    shifting,
    i32`${signed} >> ${minus(shifting.count, 1)}`,
    i32`${signed} >> 31`,
  );
  return { result: i32`${almost} >> 1`, carry: bits(almost, 0, 1) };
};

function rotatedOperand({ emit, value, size }: Shifting, count: Value): Value {
  const steps = emit.keep(bits(count, 0, Math.log2(8 * size)));
  return emit.keep(
    i32`${value} << ${steps} | ${zeroExtended(value, size)} >>u ${minus(8 * size, steps)}`,
  );
}

export const rotateLeft: Shift = (shifting) => {
  const result = rotatedOperand(shifting, shifting.count);
  return { result, carry: bits(result, 0, 1) };
};
rotateLeft.extend = 'kept';

export const rotateRight: Shift = (shifting) => {
  const result = rotatedOperand(shifting, minus(0, shifting.count));
  return { result, carry: bits(result, 8 * shifting.size - 1, 1) };
};
rotateRight.extend = 'kept';

/** Rotates the operand and X, one bit more than the size, by a count that is not negative. */
function rotatedThroughExtend({ emit, value, size }: Shifting, count: Value): Shifted {
  const width = 8 * size;
  const { extend } = emit;
  const steps = emit.keep(isKnown(count) ? count % (width + 1) : i32`${count} %u ${width + 1}`);
  const leaving = emit.keep(i32`${zeroExtended(value, size)} >>u ${minus(width, steps)}`);
  const rotated = i32`(${value} << 1 | ${extend}) << ${minus(steps, 1)} | ${leaving} >>u 1`;
  return {
    result: choose(steps, rotated, value),
    carry: choose(steps, bits(leaving, 0, 1), extend),
  };
}

export const extendedLeft: Shift = (shifting) => rotatedThroughExtend(shifting, shifting.count);
extendedLeft.extend = 'rotated';

export const extendedRight: Shift = (shifting) => {
  const wholeTurns = 8 * (8 * shifting.size + 1);
  return rotatedThroughExtend(shifting, minus(wholeTurns, shifting.count));
};
extendedRight.extend = 'rotated';

/** With one operand, a word in memory is shifted by one bit. */
export function shift(operation: Shift): Semantics {
  return (emit, { size, operands }) => {
    const isShort = operands.length === 1 || operands[0].kind === 'immediate';
    const given = operands.length === 1 ? 1 : read(emit, operands[0], 4);
    const count = isShort ? given : emit.keep(bits(given, 0, 6));
    const place = placeOf(emit, operands[operands.length - 1], size);
    const value = place.read();
    const shifted = operation({ emit, value, size, count, isShort });
    const moves = isShort || operation.extend === 'rotated' ? 1 : count;
    const result = emit.keep(choose(moves, shifted.result, value));
    const carry = emit.keep(choose(moves, shifted.carry, 0));
    place.write(result);
    const others = shifted.overflow ? i32`${shifted.overflow} << 1 | ${carry}` : carry;
    emit.setFlags(flagKinds.result, topAligned(result, size), others);
    if (operation.extend !== 'kept') emit.setExtend(choose(moves, carry, emit.extend));
  };
}

/** Sets Z from a bit of a data register or of a byte in memory; `change` is given its mask. */
export function onBit(change?: Logic): Semantics {
  return (emit, { operands: [number, target] }) => {
    const size = target.kind === 'data' ? 4 : 1;
    const bit = emit.keep(bits(read(emit, number, 1), 0, Math.log2(8 * size)));
    const place = change && placeOf(emit, target, size);
    const value = place ? place.read() : read(emit, target, size);
    if (change) place?.write(change(value, shiftLeft(1, bit)));
    const others = i32`${currentFlags(emit)} & ${explicitFlags}`;
    emit.setFlags(flagKinds.result, i32`${value} >> ${bit} & 1`, others);
  };
}
