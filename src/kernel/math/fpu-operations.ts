// The 68881's arithmetic by the opmode field of the command word, and its constants.
import {
  add,
  compare,
  divide,
  type Dyadic,
  exponentOf,
  inDouble,
  integerPart,
  mantissaOf,
  type Monadic,
  multiply,
  negate,
  remainder,
  scale,
  squareRoot,
  subtract,
} from './float-arithmetic.js';
import {
  doubleFormat,
  extendedFormat,
  type Float,
  type Format,
  fromInteger,
  singleFormat,
} from './float.js';

export type Operation = ({ monadic: Monadic } | { dyadic: Dyadic }) & {
  /** What the result is rounded to, whatever FPCR says. */
  format?: Format;
  /** Only the condition codes are kept. */
  isTest?: true;
};

const move = { monadic: (value: Float) => value };
const absolute = { monadic: (value: Float) => ({ ...value, negative: false }) };
const transcendental = (operation: (value: number) => number) => ({ monadic: inDouble(operation) });
const singleMantissa = { ...extendedFormat, precision: singleFormat.precision };

export const sine = transcendental(Math.sin);
export const cosine = transcendental(Math.cos);

/** The 68040 adds forms that round to single and, 4 higher, to double. */
const rounding = (opmode: number, operation: Operation) => ({
  [opmode]: { ...operation, format: singleFormat },
  [opmode + 4]: { ...operation, format: doubleFormat },
});

export const operations: Record<number, Operation | undefined> = {
  0x00: move, // FMOVE
  0x01: { monadic: integerPart() }, // FINT
  0x02: transcendental(Math.sinh), // FSINH
  0x03: { monadic: integerPart('zero') }, // FINTRZ
  0x04: { monadic: squareRoot }, // FSQRT
  0x06: transcendental(Math.log1p), // FLOGNP1
  0x08: transcendental(Math.expm1), // FETOXM1
  0x09: transcendental(Math.tanh), // FTANH
  0x0a: transcendental(Math.atan), // FATAN
  0x0c: transcendental(Math.asin), // FASIN
  0x0d: transcendental(Math.atanh), // FATANH
  0x0e: sine, // FSIN
  0x0f: transcendental(Math.tan), // FTAN
  0x10: transcendental(Math.exp), // FETOX
  0x11: transcendental((power) => 2 ** power), // FTWOTOX
  0x12: transcendental((power) => 10 ** power), // FTENTOX
  0x14: transcendental(Math.log), // FLOGN
  0x15: transcendental(Math.log10), // FLOG10
  0x16: transcendental(Math.log2), // FLOG2
  0x18: absolute, // FABS
  0x19: transcendental(Math.cosh), // FCOSH
  0x1a: { monadic: negate }, // FNEG
  0x1c: transcendental(Math.acos), // FACOS
  0x1d: cosine, // FCOS
  0x1e: { monadic: exponentOf }, // FGETEXP
  0x1f: { monadic: mantissaOf }, // FGETMAN
  0x20: { dyadic: divide }, // FDIV
  0x21: { dyadic: remainder('zero') }, // FMOD
  0x22: { dyadic: add }, // FADD
  0x23: { dyadic: multiply }, // FMUL
  0x24: { dyadic: divide, format: singleMantissa }, // FSGLDIV
  0x25: { dyadic: remainder('nearest') }, // FREM
  0x26: { dyadic: scale }, // FSCALE
  0x27: { dyadic: multiply, format: singleMantissa }, // FSGLMUL
  0x28: { dyadic: subtract }, // FSUB
  0x38: { dyadic: compare, isTest: true }, // FCMP
  0x3a: { ...move, isTest: true }, // FTST
  ...rounding(0x40, move),
  ...rounding(0x41, { monadic: squareRoot }),
  ...rounding(0x58, absolute),
  ...rounding(0x5a, { monadic: negate }),
  ...rounding(0x60, { dyadic: divide }),
  ...rounding(0x62, { dyadic: add }),
  ...rounding(0x63, { dyadic: multiply }),
  ...rounding(0x68, { dyadic: subtract }),
};

const decimalPlaces = 30n;

/** In units of 10 to the minus `decimalPlaces`. */
const irrationals: Record<number, bigint | undefined> = {
  0x00: 3_141592653589793238462643383279n, // pi
  0x0b: 301029995663981195213738894724n, // log10(2)
  0x0c: 2_718281828459045235360287471352n, // e
  0x0d: 1_442695040888963407359924681001n, // log2(e)
  0x0e: 434294481903251827651128918916n, // log10(e)
  0x30: 693147180559945309417232121458n, // ln(2)
  0x31: 2_302585092994045684017991454684n, // ln(10)
};

const powersOfTen = { first: 0x32, last: 0x3f };

/** What FMOVECR finds at an offset of the ROM. After 1 come 10, 100, 10^4 and so on to 10^4096. */
export function constantAt(offset: number): Float {
  const { first, last } = powersOfTen;
  if (offset >= first && offset <= last)
    return fromInteger(10n ** BigInt((1 << (offset - first)) >> 1));
  const scaled = fromInteger(irrationals[offset] ?? 0n);
  return divide(scaled, fromInteger(10n ** decimalPlaces), { mode: 'nearest', raised: 0 });
}
