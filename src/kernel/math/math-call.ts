// What the functions of the math trap handler share: number formats and the ways to return.
import { statusBits } from '../../cpu/flags.js';
import { errorNumber, type ErrorName } from '../../os9/error-codes.js';
import type { GuestMemory } from '../guest-memory.js';
import type { Registers } from '../registers.js';

/** The condition codes to return, and `trapOverflow` if a TRAPV is to follow. */
export type Outcome = number;

export type MathFunction = (registers: Registers, memory: GuestMemory) => Outcome;

export const { negative, zero, overflow, carry } = statusBits;
export const trapOverflow = 0x100;
export const fatalOverflow = overflow | trapOverflow;

/** Single or double precision. The handler has no denormal numbers and no negative zero. */
export interface Precision {
  /** Operand 0 starts in d0, and operand 1 follows it. */
  read(registers: Registers, operand: number): number;
  write(registers: Registers, operand: number, value: number): void;
  round(value: number): number;
  smallest: number;
}

const scratch = new DataView(new ArrayBuffer(8));

const flushed = (value: number, smallest: number) => (Math.abs(value) < smallest ? 0 : value);

export const single: Precision = {
  read({ d }, operand) {
    scratch.setUint32(0, d[operand]);
    return flushed(scratch.getFloat32(0), single.smallest);
  },
  write({ d }, operand, value) {
    scratch.setFloat32(0, flushed(value, single.smallest));
    d[operand] = scratch.getUint32(0);
  },
  round: Math.fround,
  smallest: 2 ** -126,
};

export const double: Precision = {
  read({ d }, operand) {
    scratch.setUint32(0, d[2 * operand]);
    scratch.setUint32(4, d[2 * operand + 1]);
    return flushed(scratch.getFloat64(0), double.smallest);
  },
  write({ d }, operand, value) {
    scratch.setFloat64(0, flushed(value, double.smallest));
    d[2 * operand] = scratch.getUint32(0);
    d[2 * operand + 1] = scratch.getUint32(4);
  },
  round: (value) => value,
  smallest: 2 ** -1022,
};

export function signCodes(value: number): Outcome {
  return value < 0 ? negative : value === 0 ? zero : 0;
}

/** Returns `value`; out of range, an infinity or zero with the codes given for that. */
export function returnFloat(
  registers: Registers,
  precision: Precision,
  value: number,
  { onOverflow = fatalOverflow, onUnderflow = fatalOverflow } = {},
): Outcome {
  const rounded = Number.isNaN(value) ? Infinity : precision.round(value);
  precision.write(registers, 0, rounded);
  if (!Number.isFinite(rounded)) return signCodes(rounded) | onOverflow;
  const underflows = value !== 0 && Math.abs(rounded) < precision.smallest;
  return underflows ? zero | onUnderflow : signCodes(rounded);
}

export function returnError(registers: Registers, error: ErrorName): Outcome {
  registers.d[1] = errorNumber(error);
  return carry;
}

/** Returns a decimal number. Out of range it sets V, but only a single that overflows traps. */
export function returnDecimal(registers: Registers, precision: Precision, text: string): Outcome {
  const isZero = !/^[^e]*[1-9]/i.test(text);
  const value = isZero ? 0 : Number(text) || Number.MIN_VALUE;
  const onOverflow = precision === double ? overflow : fatalOverflow;
  return returnFloat(registers, precision, value, { onOverflow, onUnderflow: overflow });
}
