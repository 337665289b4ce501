// Arithmetic, conversions between numbers, and the transcendental functions.
import {
  carry,
  double,
  fatalOverflow,
  type MathFunction,
  negative,
  type Precision,
  returnDecimal,
  returnError,
  returnFloat,
  signCodes,
  single,
  zero,
} from './math-call.js';

type Operation = (left: number, right: number) => number;

const arithmetic =
  (precision: Precision, operation: Operation, onUnderflow = fatalOverflow): MathFunction =>
  (registers) => {
    const result = operation(precision.read(registers, 0), precision.read(registers, 1));
    return returnFloat(registers, precision, result, { onUnderflow });
  };

// Whatever the manual says, a double product or quotient that underflows is zero without a trap.
const scalingUnderflow = (precision: Precision) => (precision === double ? 0 : fatalOverflow);

const add = (precision: Precision) => arithmetic(precision, (left, right) => left + right);
const subtract = (precision: Precision) => arithmetic(precision, (left, right) => left - right);
const step = (precision: Precision, by: number) => arithmetic(precision, (value) => value + by);
const multiply = (precision: Precision) =>
  arithmetic(precision, (left, right) => left * right, scalingUnderflow(precision));

function divide(precision: Precision): MathFunction {
  const quotient = arithmetic(
    precision,
    (left, right) => left / right,
    scalingUnderflow(precision),
  );
  return (registers, memory) =>
    (precision.read(registers, 1) === 0 ? carry : 0) | quotient(registers, memory);
}

const compare =
  (precision: Precision): MathFunction =>
  (registers) => {
    const [left, right] = [precision.read(registers, 0), precision.read(registers, 1)];
    return left < right ? negative : left === right ? zero : 0;
  };

/** For an operation whose result is always in range. */
const exact =
  (precision: Precision, operation: (value: number) => number, to = precision): MathFunction =>
  (registers) => {
    const result = operation(precision.read(registers, 0));
    to.write(registers, 0, result);
    return signCodes(result);
  };

/** The fraction is a second result. */
const truncate =
  (precision: Precision): MathFunction =>
  (registers, memory) => {
    precision.write(registers, 1, precision.read(registers, 0) % 1 || 0);
    return exact(precision, Math.trunc)(registers, memory);
  };

function roundHalfToEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

const fromInteger =
  (precision: Precision, isSigned: boolean): MathFunction =>
  (registers) =>
    returnFloat(registers, precision, isSigned ? registers.d[0] | 0 : registers.d[0]);

/** A negative number becomes unsigned as it does in C. */
const toInteger =
  (precision: Precision, isSigned: boolean): MathFunction =>
  (registers) => {
    const whole = Math.trunc(precision.read(registers, 0));
    registers.d[0] = whole;
    return (isSigned ? (whole | 0) === whole : Math.abs(whole) < 2 ** 32) ? 0 : fatalOverflow;
  };

/** d0:d1 as an unsigned integer, times ten to the power of d2. */
const normalise: MathFunction = (registers) => {
  const [high, low, exponent] = registers.d;
  return returnDecimal(registers, double, `${(BigInt(high) << 32n) | BigInt(low)}e${exponent | 0}`);
};

/** The precision that the caller asks for is ignored: the result has all that a double holds. */
const transcendental =
  (operation: Operation): MathFunction =>
  (registers) => {
    const result = operation(double.read(registers, 0), double.read(registers, 1));
    if (Number.isNaN(result)) return returnError(registers, 'E$IllArg') | fatalOverflow;
    return returnFloat(registers, double, result);
  };

const logarithm = (operation: (value: number) => number) =>
  transcendental((value) => (value > 0 ? operation(value) : NaN));

/** A power is never zero but by underflow. */
const neverZero = (power: number) => power || (Number.isNaN(power) ? NaN : Number.MIN_VALUE);

export const floatFunctions = {
  T$FAdd: add(single),
  T$FInc: step(single, 1),
  T$FSub: subtract(single),
  T$FDec: step(single, -1),
  T$FMul: multiply(single),
  T$FDiv: divide(single),
  T$FCmp: compare(single),
  T$FNeg: exact(single, (value) => -value),
  T$DAdd: add(double),
  T$DInc: step(double, 1),
  T$DSub: subtract(double),
  T$DDec: step(double, -1),
  T$DMul: multiply(double),
  T$DDiv: divide(double),
  T$DCmp: compare(double),
  T$DNeg: exact(double, (value) => -value),
  T$LtoF: fromInteger(single, true),
  T$LtoD: fromInteger(double, true),
  T$UtoF: fromInteger(single, false),
  T$UtoD: fromInteger(double, false),
  T$FtoL: toInteger(single, true),
  T$DtoL: toInteger(double, true),
  T$FtoU: toInteger(single, false),
  T$DtoU: toInteger(double, false),
  T$FtoD: exact(single, (value) => value, double),
  T$DtoF: (registers) => returnFloat(registers, single, double.read(registers, 0)),
  T$FTrn: truncate(single),
  T$DTrn: truncate(double),
  T$FInt: exact(single, roundHalfToEven),
  T$DInt: exact(double, roundHalfToEven),
  T$DNrm: normalise,
  T$Sin: transcendental(Math.sin),
  T$Cos: transcendental(Math.cos),
  T$Tan: transcendental(Math.tan),
  T$Asn: transcendental(Math.asin),
  T$Acs: transcendental(Math.acos),
  T$Atn: transcendental(Math.atan),
  T$Log: logarithm(Math.log),
  T$Log10: logarithm(Math.log10),
  T$Sqrt: transcendental(Math.sqrt),
  T$Exp: transcendental((exponent) => neverZero(Math.exp(exponent))),
  T$Power: transcendental((base, exponent) => (base === 0 ? 0 : neverZero(base ** exponent))),
} satisfies Record<string, MathFunction>;
