// Operations on numbers other than NaN. A result is exact, or close enough to round correctly.
import { fromDouble, toDouble } from './float-formats.js';
import {
  bitLength,
  type Environment,
  exceptions,
  finite,
  type Float,
  fromInteger,
  infinity,
  invalid,
  isZero,
  magnitudeOf,
  roundAt,
  type RoundingMode,
  signedMantissa,
} from './float.js';

export type Monadic = (value: Float, environment: Environment) => Float;
export type Dyadic = (left: Float, right: Float, environment: Environment) => Float;

/** More than any format has, so that a bit below them can stand for all that follows. */
const workingBits = 68;

const isInfinite = ({ kind }: Float) => kind === 'infinite';

export const negate = (value: Float): Float => ({ ...value, negative: !value.negative });

/** The signed mantissas of two finite numbers, at their lower exponent. */
function aligned(left: Float, right: Float): [bigint, bigint, number] {
  const exponent = Math.min(left.exponent, right.exponent);
  const scaled = (value: Float) => signedMantissa(value) << BigInt(value.exponent - exponent);
  return [scaled(left), scaled(right), exponent];
}

export const add: Dyadic = (left, right, environment) => {
  const sameSign = left.negative === right.negative;
  if (isInfinite(left)) return isInfinite(right) && !sameSign ? invalid(environment) : left;
  if (isInfinite(right)) return right;
  const [augend, addend, exponent] = aligned(left, right);
  if (augend !== -addend) return fromInteger(augend + addend, exponent);
  return finite(sameSign ? left.negative : environment.mode === 'down', 0n);
};

export const subtract: Dyadic = (left, right, environment) => add(left, negate(right), environment);

/** A finite number with the sign of the difference. */
export const compare: Dyadic = (left, right) => {
  const difference = subtract(left, right, { mode: 'nearest', raised: 0 });
  if (difference.kind !== 'nan' && !isZero(difference)) return finite(difference.negative, 1n);
  return finite(left.negative && (isZero(left) || isInfinite(left)), 0n);
};

export const multiply: Dyadic = (left, right, environment) => {
  const negative = left.negative !== right.negative;
  if (!isInfinite(left) && !isInfinite(right)) {
    return finite(negative, left.mantissa * right.mantissa, left.exponent + right.exponent);
  }
  return isZero(left) || isZero(right) ? invalid(environment) : infinity(negative);
};

export const divide: Dyadic = (left, right, environment) => {
  const negative = left.negative !== right.negative;
  if (isInfinite(left)) return isInfinite(right) ? invalid(environment) : infinity(negative);
  if (isInfinite(right)) return finite(negative, 0n);
  if (isZero(right)) return isZero(left) ? invalid(environment) : pole(negative, environment);
  const shift = workingBits + bitLength(right.mantissa);
  const dividend = left.mantissa << BigInt(shift);
  const quotient = dividend / right.mantissa;
  const sticky = BigInt(quotient * right.mantissa !== dividend);
  return finite(negative, quotient | sticky, left.exponent - right.exponent - shift);
};

function pole(negative: boolean, environment: Environment): Float {
  environment.raised |= exceptions.divisionByZero;
  return infinity(negative);
}

/** What is left after a quotient that is rounded by `mode`. */
export const remainder =
  (mode: 'zero' | 'nearest'): Dyadic =>
  (left, right, environment) => {
    if (isInfinite(left) || isZero(right)) return invalid(environment);
    const sign = left.negative === right.negative ? 0 : 0x80;
    environment.quotient = sign;
    if (isInfinite(right)) return left;
    const [dividend, divisor, exponent] = aligned(
      { ...left, negative: false },
      { ...right, negative: false },
    );
    let quotient = dividend / divisor;
    const excess = 2n * (dividend % divisor) - divisor;
    if (mode === 'nearest' && (excess > 0n || (excess === 0n && quotient % 2n === 1n))) quotient++;
    environment.quotient = sign | Number(quotient & 0x7fn);
    const rest = fromInteger(dividend - quotient * divisor, exponent);
    return left.negative ? negate(rest) : rest;
  };

// Any greater scale overflows or underflows just the same.
const widestScale = 1 << 16;

export const scale: Dyadic = (left, right, environment) => {
  if (isInfinite(right)) return invalid(environment);
  if (isInfinite(left) || isZero(left)) return left;
  const power = Math.min(Math.max(Math.trunc(toDouble(right)), -widestScale), widestScale);
  return { ...left, exponent: left.exponent + power };
};

export const squareRoot: Monadic = (value, environment) => {
  if (isZero(value)) return value;
  if (value.negative) return invalid(environment);
  if (isInfinite(value)) return value;
  const shift = 2 * workingBits + (value.exponent & 1);
  const square = value.mantissa << BigInt(shift);
  let root = 1n << BigInt((bitLength(square) >> 1) + 1);
  while (root * root > square) root = (root + square / root) >> 1n;
  return finite(false, root | BigInt(root * root !== square), (value.exponent - shift) / 2);
};

/** Rounds to an integer, by `mode` or else as the environment says. */
export const integerPart =
  (mode?: RoundingMode): Monadic =>
  (value, environment) => {
    if (isInfinite(value) || value.exponent >= 0) return value;
    const chosen = { mode: mode ?? environment.mode, raised: 0 };
    const whole = roundAt(value, 0, chosen);
    environment.raised |= chosen.raised;
    return whole;
  };

export const exponentOf: Monadic = (value, environment) => {
  if (isInfinite(value)) return invalid(environment);
  return isZero(value) ? value : fromInteger(BigInt(magnitudeOf(value)));
};

export const mantissaOf: Monadic = (value, environment) => {
  if (isInfinite(value)) return invalid(environment);
  return isZero(value) ? value : { ...value, exponent: value.exponent - magnitudeOf(value) };
};

/** A transcendental function, with the precision and the range of a double. */
export const inDouble =
  (operation: (value: number) => number): Monadic =>
  (value, environment) => {
    const argument = toDouble(value);
    const result = operation(argument);
    if (Number.isNaN(result)) return invalid(environment);
    if (!Number.isFinite(result) && Math.abs(argument) <= 1) return pole(result < 0, environment);
    if (!Number.isFinite(result) && !isInfinite(value)) environment.raised |= exceptions.overflow;
    if (!isInfinite(value) && !isZero(value)) environment.raised |= exceptions.inexact;
    return fromDouble(result);
  };
