// Multiplication and division.
import {
  bits,
  choose,
  equals,
  i32,
  minus,
  not,
  signExtended,
  zeroExtended,
  type Value,
} from '../code.js';
import type { Cpu } from '../cpu.js';
import { flagKinds, statusBits } from '../flags.js';
import type { Semantics } from '../table/form.js';
import { vectors } from '../vectors.js';
import { highProduct, type Sign } from '../wasm/expression.js';
import { read, write } from './access.js';
import { setFlagsOf } from './conditions.js';
import type { Emitter } from './emitter.js';

const { negative, zero, overflow, carry, extend } = statusBits;

const widened = (word: Value, sign: Sign) =>
  (sign === 'signed' ? signExtended : zeroExtended)(word, 2);

export function multiplyWord(sign: Sign): Semantics {
  return (emit, { operands: [source, target] }) => {
    const factor = widened(read(emit, source, 2), sign);
    const product = emit.keep(i32`${factor} * ${widened(read(emit, target, 2), sign)}`);
    write(emit, target, 4, product);
    setFlagsOf(emit, product, 4);
  };
}

export function multiplyLong(sign: Sign, productBits: 32 | 64): Semantics {
  return (emit, { extension, operands: [source] }) => {
    const left = read(emit, source, 4);
    const right = emit.register(bits(extension, 12, 3));
    const low = emit.keep(i32`${left} * ${right}`);
    const high = emit.keep(highProduct(left, right, sign));
    emit.setRegister(bits(extension, 12, 3), low);
    if (productBits === 64) {
      emit.setRegister(bits(extension, 0, 3), high);
      emit.setFlags(flagKinds.difference, i32`${high} | ${low} != 0`, 0);
    } else {
      const fits = equals(high, sign === 'signed' ? i32`${low} >> 31` : 0);
      emit.setFlags(flagKinds.result, low, choose(fits, 0, overflow));
    }
  };
}

/** WebAssembly traps on the least long divided by -1, so a negation stands in for that divisor. */
function quotientOf(emit: Emitter, sign: Sign, dividend: Value, divisor: Value): Value {
  if (sign === 'unsigned') return i32`${dividend} /u ${divisor}`;
  return emit.select(
    not(equals(divisor, -1)),
    () => i32`${dividend} / ${divisor}`,
    minus(0, dividend),
  );
}

export function divideByZero(cpu: Cpu): void {
  cpu.ccr &= ~carry;
  cpu.raise(vectors.zeroDivide);
}

function divide(emit: Emitter, sign: Sign, dividend: Value, divisor: Value) {
  emit.divertIf(equals(divisor, 0), () => emit.perform(divideByZero));
  const quotient = emit.keep(quotientOf(emit, sign, dividend, divisor));
  const remainder = emit.keep(i32`${dividend} - ${quotient} * ${divisor}`);
  return { quotient, remainder };
}

/** N and Z are undefined after an overflow: a 68000 sets N and clears Z. */
export function divideWord(sign: Sign): Semantics {
  return (emit, { operands: [source, target] }) => {
    const divisor = emit.keep(widened(read(emit, source, 2), sign));
    const dividend = read(emit, target, 4);
    const { quotient, remainder } = divide(emit, sign, dividend, divisor);
    const fits = emit.keep(equals(quotient, widened(quotient, sign)));
    write(emit, target, 4, choose(fits, i32`${remainder} << 16 | ${quotient} & 0xffff`, dividend));
    emit.setFlags(
      flagKinds.result,
      choose(fits, i32`${quotient} << 16`, -1),
      choose(fits, 0, overflow),
    );
  };
}

function divideOverflow(cpu: Cpu): void {
  cpu.ccr = (cpu.ccr & ~carry) | overflow;
}

export function divideLong(sign: Sign): Semantics {
  return (emit, { extension, operands: [source] }) => {
    const divisor = read(emit, source, 4);
    const dividend = emit.register(bits(extension, 12, 3));
    const { quotient, remainder } = divide(emit, sign, dividend, divisor);
    if (sign === 'signed') {
      const overflows = i32`${divisor} == ${-1} & ${dividend} == ${-(2 ** 31)}`;
      emit.divertIf(overflows, () => emit.perform(divideOverflow));
    }
    emit.setRegister(bits(extension, 0, 3), remainder);
    emit.setRegister(bits(extension, 12, 3), quotient);
    setFlagsOf(emit, quotient, 4);
  };
}

function divideRegisterPair(
  cpu: Cpu,
  isSigned: number,
  by: number,
  high: number,
  low: number,
): void {
  if (by === 0) return divideByZero(cpu);
  const sized = (width: number, value: bigint) =>
    isSigned ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
  const dividend = sized(64, (BigInt(cpu.d[high]) << 32n) | BigInt(cpu.d[low]));
  const divisor = sized(32, BigInt(by));
  const quotient = dividend / divisor;
  if (quotient !== sized(32, quotient)) return divideOverflow(cpu);
  cpu.d[high] = Number(dividend % divisor);
  cpu.d[low] = Number(quotient);
  cpu.ccr = (cpu.ccr & extend) | (cpu.d[low] >> 31 ? negative : 0) | (quotient === 0n ? zero : 0);
}

export function divideQuad(sign: Sign): Semantics {
  return (emit, { extension, operands: [source] }) => {
    const [high, low] = [bits(extension, 0, 3), bits(extension, 12, 3)];
    emit.perform(divideRegisterPair, Number(sign === 'signed'), read(emit, source, 4), high, low);
  };
}
