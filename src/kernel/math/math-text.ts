// Conversions between numbers and ASCII.
import type { GuestMemory } from '../guest-memory.js';
import type { Registers } from '../registers.js';
import { fromDouble } from './float-formats.js';
import {
  double,
  type MathFunction,
  negative,
  overflow,
  type Precision,
  returnDecimal,
  returnError,
  single,
} from './math-call.js';

const integerDigits = 10;

const floatPattern = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d*)?/i;

function textAt({ a }: Registers, memory: GuestMemory, pattern: RegExp): string | undefined {
  const isNumeric = (code: number) => /[\d.e+-]/i.test(String.fromCharCode(code));
  return pattern.exec(memory.string(a[0], isNumeric))?.[0];
}

const readInteger =
  (pattern: RegExp, largest: number): MathFunction =>
  (registers, memory) => {
    const text = textAt(registers, memory, pattern);
    registers.d[0] = Number(BigInt.asUintN(32, BigInt(text ?? 0)));
    if (text === undefined) return returnError(registers, 'E$NotNum');
    registers.a[0] += text.length;
    return Math.abs(Number(text)) > largest ? overflow : 0;
  };

const readFloat =
  (precision: Precision): MathFunction =>
  (registers, memory) => {
    const text = textAt(registers, memory, floatPattern);
    if (text === undefined || /e$/i.test(text)) {
      registers.d[0] = 0;
      return returnError(registers, text === undefined ? 'E$NotNum' : 'E$FmtErr');
    }
    registers.a[0] += text.length;
    return returnDecimal(registers, precision, text.replace(/e[+-]$/i, '')) & ~negative;
  };

/** V says that the result is a double, and otherwise N that it is signed. */
const readNumber: MathFunction = (registers, memory) => {
  const text = textAt(registers, memory, floatPattern);
  const value = Number(text);
  if (text === undefined || /[.e]/i.test(text) || value < -(2 ** 31) || value >= 2 ** 32) {
    const start = registers.a[0];
    const outcome = readFloat(double)(registers, memory);
    return registers.a[0] === start ? outcome : overflow;
  }
  registers.a[0] += text.length;
  registers.d[0] = value;
  return text.startsWith('-') ? negative : 0;
};

const writeInteger =
  (isSigned: boolean): MathFunction =>
  ({ d, a }, memory) => {
    const value = isSigned ? d[0] | 0 : d[0];
    memory.writeString(a[0], String(Math.abs(value)).padStart(integerDigits, '0'));
    return value < 0 ? negative : 0;
  };

/** d2 limits the digits after the point (high word) and in all (low word). */
const writeFloat =
  (precision: Precision): MathFunction =>
  (registers, memory) => {
    const value = precision.read(registers, 0);
    const [decimals, total] = [registers.d[2] >> 16, registers.word(2)];
    const exact = decimalOf(Math.abs(value));
    const { digits, exponent } = rounded(exact, Math.min(total, exact.exponent + decimals));
    memory.writeString(registers.a[0], digits);
    registers.d[0] = exponent;
    return value < 0 ? negative : 0;
  };

/** 0.digits times ten to the power of the exponent. */
interface Decimal {
  digits: string;
  exponent: number;
}

function decimalOf(magnitude: number): Decimal {
  if (magnitude === 0) return { digits: '0', exponent: 1 };
  const { mantissa, exponent } = fromDouble(
    Number.isFinite(magnitude) ? magnitude : Number.MAX_VALUE,
  );
  const digits = String(mantissa * (exponent < 0 ? 5n : 2n) ** BigInt(Math.abs(exponent)));
  return { digits, exponent: digits.length + Math.min(exponent, 0) };
}

/** Rounds half up. A carry out of the first digit makes one digit more. */
function rounded({ digits, exponent }: Decimal, count: number): Decimal {
  if (count < 0) return { digits: '', exponent };
  const kept = digits.padEnd(count, '0').slice(0, count);
  if ((digits[count] ?? '0') < '5') return { digits: kept, exponent };
  const raised = String(BigInt(kept) + 1n);
  return { digits: raised, exponent: exponent + raised.length - count };
}

export const textFunctions = {
  T$AtoN: readNumber,
  T$AtoL: readInteger(/^[+-]?\d+/, 2 ** 31 - 1),
  T$AtoU: readInteger(/^\+?\d+/, 2 ** 32 - 1),
  T$AtoF: readFloat(single),
  T$AtoD: readFloat(double),
  T$LtoA: writeInteger(true),
  T$UtoA: writeInteger(false),
  T$FtoA: writeFloat(single),
  T$DtoA: writeFloat(double),
};
