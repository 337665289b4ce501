// The 68881's operand formats, as unsigned integers of their size.
import {
  doubleFormat,
  type Environment,
  exceptions,
  extendedFormat,
  finite,
  type Float,
  type Format,
  fromInteger,
  infinity,
  isZero,
  magnitudeOf,
  nan,
  round,
  roundAt,
  signedMantissa,
  singleFormat,
} from './float.js';

export interface OperandFormat {
  /** In bytes. */
  size: number;
  decode(bits: bigint): Float;
  encode(value: Float, environment: Environment): bigint;
}

const payloadBits = 64;
const integerBit = 1n << 63n;

function integerOperand(size: number): OperandFormat {
  const width = 8 * size;
  const limit = 1n << BigInt(width - 1);
  return {
    size,
    decode: (bits) => fromInteger(BigInt.asIntN(width, bits)),
    encode(value, environment) {
      const whole =
        value.kind === 'finite' ? signedMantissa(roundAt(value, 0, environment)) : limit;
      if (whole >= -limit && whole < limit) return BigInt.asUintN(width, whole);
      environment.raised = (environment.raised & ~exceptions.inexact) | exceptions.operandError;
      if (value.kind === 'nan') return value.mantissa >> BigInt(payloadBits - width);
      return value.negative ? limit : limit - 1n;
    },
  };
}

/** A sign, a biased exponent and the mantissa, whose top bit only the extended format stores. */
function realOperand(size: number, format: Format, exponentAt: bigint): OperandFormat {
  const { precision, lowest, highest: bias } = format;
  const signAt = BigInt(8 * size - 1);
  const special = 2 * bias + 1;
  const storedBits = format === extendedFormat ? precision : precision - 1;
  const payloadShift = BigInt(payloadBits - precision);
  const pack = (negative: boolean, biased: number, mantissa: bigint) =>
    (BigInt(negative) << signAt) |
    (BigInt(biased) << exponentAt) |
    BigInt.asUintN(storedBits, mantissa);
  return {
    size,
    decode(bits) {
      const negative = bits >> signAt === 1n;
      const biased = Number(bits >> exponentAt) & special;
      const stored = BigInt.asUintN(storedBits, bits);
      const hidden = biased > 0 && storedBits < precision ? 1n << BigInt(storedBits) : 0n;
      if (biased < special)
        return finite(negative, stored | hidden, Math.max(biased - bias, lowest) - precision + 1);
      const payload = (stored | hidden) << payloadShift;
      return (payload & ~integerBit) === 0n ? infinity(negative) : nan(negative, payload);
    },
    encode(exact, environment) {
      const value = round(exact, format, environment);
      if (value.kind !== 'finite')
        return pack(value.negative, special, value.mantissa >> payloadShift);
      if (isZero(value)) return pack(value.negative, 0, 0n);
      const magnitude = magnitudeOf(value);
      const { mantissa } = roundAt(value, Math.max(magnitude, lowest) - precision + 1, environment);
      return pack(value.negative, magnitude < lowest ? 0 : magnitude + bias, mantissa);
    },
  };
}

export const extendedOperand = realOperand(12, extendedFormat, 80n);
const doubleOperand = realOperand(8, doubleFormat, 52n);

/** By their code in the command word. Packed decimal, codes 3 and 7, is not emulated. */
export const operandFormats = [
  integerOperand(4),
  realOperand(4, singleFormat, 23n),
  extendedOperand,
  undefined,
  integerOperand(2),
  doubleOperand,
  integerOperand(1),
  undefined,
];

const scratch = new DataView(new ArrayBuffer(8));

export function fromDouble(value: number): Float {
  scratch.setFloat64(0, value);
  return doubleOperand.decode(scratch.getBigUint64(0));
}

export function toDouble(value: Float): number {
  scratch.setBigUint64(0, doubleOperand.encode(value, { mode: 'nearest', raised: 0 }));
  return scratch.getFloat64(0);
}
