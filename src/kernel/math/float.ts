// Binary floating-point numbers of any precision, and IEEE rounding to a format.

/** A finite number is `mantissa` times 2 to the `exponent`. A NaN's mantissa is its 64-bit payload. */
export interface Float {
  kind: 'finite' | 'infinite' | 'nan';
  negative: boolean;
  mantissa: bigint;
  exponent: number;
}

export interface Format {
  /** Bits of mantissa. */
  precision: number;
  /** The powers of 2 of the top bit, in the smallest and the largest normal numbers. */
  lowest: number;
  highest: number;
}

export const singleFormat: Format = { precision: 24, lowest: -126, highest: 127 };
export const doubleFormat: Format = { precision: 53, lowest: -1022, highest: 1023 };
export const extendedFormat: Format = { precision: 64, lowest: -16383, highest: 16383 };

/** In the order of their codes in FPCR. */
export const roundingModes = ['nearest', 'zero', 'down', 'up'] as const;
export type RoundingMode = (typeof roundingModes)[number];

/** Their bits in FPCR's enable byte and in FPSR's exception byte. */
export const exceptions = {
  unordered: 0x8000,
  signallingNan: 0x4000,
  operandError: 0x2000,
  overflow: 0x1000,
  underflow: 0x0800,
  divisionByZero: 0x0400,
  inexact: 0x0200,
} as const;

/** The surroundings of one operation. */
export interface Environment {
  mode: RoundingMode;
  /** The exceptions so far. */
  raised: number;
  /** The sign and the low seven bits of the quotient, after a remainder. */
  quotient?: number;
}

export const quietBit = 1n << 62n;

export const finite = (negative: boolean, mantissa: bigint, exponent = 0): Float => ({
  kind: 'finite',
  negative,
  mantissa,
  exponent,
});
export const infinity = (negative: boolean): Float => ({
  kind: 'infinite',
  negative,
  mantissa: 0n,
  exponent: 0,
});
export const nan = (negative = false, mantissa = (1n << 64n) - 1n): Float => ({
  kind: 'nan',
  negative,
  mantissa,
  exponent: 0,
});
export const fromInteger = (value: bigint, exponent = 0) =>
  finite(value < 0n, value < 0n ? -value : value, exponent);

export const isZero = ({ kind, mantissa }: Float) => kind === 'finite' && mantissa === 0n;
export const signedMantissa = ({ negative, mantissa }: Float) => (negative ? -mantissa : mantissa);

export function bitLength(value: bigint): number {
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}

/** The power of 2 of the top bit. */
export const magnitudeOf = ({ mantissa, exponent }: Float) => exponent + bitLength(mantissa) - 1;

/** Rounds a finite number to a multiple of 2 to the `exponent`. */
export function roundAt(value: Float, exponent: number, environment: Environment): Float {
  const shift = BigInt(exponent - value.exponent);
  const kept = value.mantissa >> shift;
  const lost = shift > 0n ? value.mantissa - (kept << shift) : 0n;
  if (lost === 0n) return finite(value.negative, kept, exponent);
  environment.raised |= exceptions.inexact;
  const half = 1n << (shift - 1n);
  const goesUp =
    environment.mode === 'nearest'
      ? lost > half || (lost === half && (kept & 1n) === 1n)
      : roundsOutward(value, environment);
  return finite(value.negative, goesUp ? kept + 1n : kept, exponent);
}

export function round(value: Float, format: Format, environment: Environment): Float {
  if (value.kind !== 'finite' || isZero(value)) return value;
  const { precision, lowest, highest } = format;
  const magnitude = magnitudeOf(value);
  if (magnitude < lowest) environment.raised |= exceptions.underflow;
  const rounded = roundAt(value, Math.max(magnitude, lowest) - precision + 1, environment);
  if (magnitude < highest || magnitudeOf(rounded) <= highest) return rounded;
  environment.raised |= exceptions.overflow | exceptions.inexact;
  if (environment.mode === 'nearest' || roundsOutward(value, environment))
    return infinity(value.negative);
  return finite(value.negative, (1n << BigInt(precision)) - 1n, highest - precision + 1);
}

function roundsOutward({ negative }: Float, { mode }: Environment): boolean {
  return mode === (negative ? 'down' : 'up');
}

/** The result of an operation that has none. */
export function invalid(environment: Environment): Float {
  environment.raised |= exceptions.operandError;
  return nan();
}
