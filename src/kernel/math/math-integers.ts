import { type MathFunction, overflow, signCodes } from './math-call.js';

const [lowestLong, highestLong, highestUnsigned] = [-(2 ** 31), 2 ** 31 - 1, 2 ** 32 - 1];

const signed = (long: number) => long | 0;
const unsigned = (long: number) => long >>> 0;
type Reading = typeof signed;

/** d0 takes the low half of the product, and d1 the high half of its magnitude. */
const multiply =
  (read: Reading): MathFunction =>
  ({ d }) => {
    const [left, right] = [read(d[0]), read(d[1])];
    const fits = read(left * right) === left * right;
    d[0] = Math.imul(left, right);
    d[1] = fits ? 0 : Number((BigInt(Math.abs(left)) * BigInt(Math.abs(right))) >> 32n);
    return signCodes(signed(d[0])) | (fits ? 0 : overflow);
  };

/** d1 takes the remainder too. Dividing by zero sets V, and does not trap. */
const divide =
  (read: Reading, result: 'quotient' | 'remainder'): MathFunction =>
  ({ d }) => {
    const [dividend, divisor] = [read(d[0]), read(d[1])];
    if (divisor === 0) {
      const infinity =
        read === unsigned ? highestUnsigned : dividend < 0 ? lowestLong : highestLong;
      d[0] = result === 'quotient' ? infinity : 0;
      return overflow;
    }
    d[1] = dividend % divisor;
    d[0] = result === 'quotient' ? Math.trunc(dividend / divisor) : d[1];
    return signCodes(signed(d[0]));
  };

export const integerFunctions = {
  T$LMul: multiply(signed),
  T$UMul: multiply(unsigned),
  T$LDiv: divide(signed, 'quotient'),
  T$LMod: divide(signed, 'remainder'),
  T$UDiv: divide(unsigned, 'quotient'),
  T$UMod: divide(unsigned, 'remainder'),
};
