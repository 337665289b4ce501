// Addition, subtraction, comparison and logic.
import { bits, js, minus, plus, signExtended, topAligned, type Size, type Value } from '../code.js';
import { flagKinds, statusBits } from '../flags.js';
import type { Semantics } from '../table/form.js';
import { checkDescent, placeOf, read, write } from './access.js';
import { below, holds, setFlagsOf } from './conditions.js';
import type { Emitter } from './emitter.js';

/** Combines the destination (left) with the source. The flags are set once the result is stored. */
type Operation = (
  emit: Emitter,
  left: Value,
  right: Value,
  size: Size,
  store: (result: Value) => void,
) => void;

function binary(operation: Operation): Semantics {
  return (emit, { size, operands: [source, target] }) => {
    const right = read(emit, source, size);
    const place = placeOf(emit, target, size);
    operation(emit, place.read(), right, size, place.write);
  };
}

function fromZero(operation: Operation): Semantics {
  return (emit, { size, operands: [target] }) => {
    const place = placeOf(emit, target, size);
    operation(emit, 0, place.read(), size, place.write);
  };
}

const addition: Operation = (emit, left, right, size, store) => {
  store(plus(left, right));
  emit.setFlags(flagKinds.sum, topAligned(left, size), topAligned(right, size));
  const { flags } = emit;
  emit.setExtend(js`${below(plus(flags.left, flags.right), flags.left)} | 0`);
};

const comparison: Operation = (emit, left, right, size) => {
  emit.setFlags(flagKinds.difference, topAligned(left, size), topAligned(right, size));
};

const subtraction: Operation = (emit, left, right, size, store) => {
  store(minus(left, right));
  comparison(emit, left, right, size, store);
  emit.setExtend(js`${below(emit.flags.left, emit.flags.right)} | 0`);
};

export const add = binary(addition);
export const subtract = binary(subtraction);
export const compare = binary(comparison);
export const negate = fromZero(subtraction);

/** An address register takes part whole, and the source is sign-extended to match. */
function onAddress(operation: Operation): Semantics {
  return (emit, { size, operands: [source, target] }) => {
    const right = signExtended(read(emit, source, size), size);
    operation(emit, read(emit, target, 4), right, 4, (result) => write(emit, target, 4, result));
  };
}

export const addAddress = onAddress((_emit, left, right, _size, store) => store(plus(left, right)));
export const subtractAddress = onAddress((_emit, left, right, _size, store) =>
  store(minus(left, right)),
);
export const compareAddress = onAddress(comparison);

const notEqual = 6;

/** The flags of arithmetic that carries on through X, where Z can only be cleared. */
function setChainedFlags(emit: Emitter, result: Value, overflow: Value, carry: Value): void {
  const nonZero = emit.keep(js`${result} | (${holds(emit, notEqual)} ? 1 : 0)`);
  emit.setFlags(flagKinds.result, nonZero, js`${overflow} << 1 | ${carry}`);
  emit.setExtend(carry);
}

function withExtend(combine: typeof plus): Operation {
  return (emit, left, right, size, store) => {
    const result = emit.keep(combine(combine(left, right), emit.extend));
    store(result);
    // Turned round, a subtraction is an addition with the same carries.
    const [term, total] = combine === plus ? [left, result] : [result, left];
    const carries = js`${term} & ${right} | (${term} | ${right}) & ~${total}`;
    const overflows = js`${carries} ^ ${term} ^ ${right} ^ ${total}`;
    const sign = (value: Value) => bits(value, 8 * size - 1, 1);
    setChainedFlags(emit, topAligned(result, size), sign(overflows), emit.keep(sign(carries)));
  };
}

function chained(operation: Operation): Semantics {
  return (emit, instruction) => {
    for (const operand of instruction.operands)
      checkDescent(emit, operand, instruction.size, 'read');
    binary(operation)(emit, instruction);
  };
}

export const addExtended = chained(withExtend(plus));
export const subtractExtended = chained(withExtend(minus));
export const negateExtended = fromZero(withExtend(minus));

const digitTops = 0x88;

/** A decimal result with C and V above it. V and invalid digits come out as on a real 68000. */
function decimalOutcome(result: number, carries: number, overflows: number): number {
  const flags =
    (carries & 0x80 ? statusBits.carry : 0) | (overflows & 0x80 ? statusBits.overflow : 0);
  return (flags << 8) | (result & 0xff);
}

function decimalSum(left: number, right: number, extend: number): number {
  const plain = (left & 0xff) + (right & 0xff) + extend;
  const carries = ((left & right) | (~plain & (left | right))) & digitTops;
  const tooLarge = carries | ((((plain + 0x66) ^ plain) >> 1) & digitTops);
  const result = plain + tooLarge - (tooLarge >> 2);
  return decimalOutcome(result, carries | (plain & ~result), ~plain & result);
}

function decimalDifference(left: number, right: number, extend: number): number {
  const plain = (left & 0xff) - (right & 0xff) - extend;
  const borrows = ((~left & right) | (plain & (~left | right))) & digitTops;
  const result = plain - borrows + (borrows >> 2);
  return decimalOutcome(result, borrows | (~plain & result), plain & ~result);
}

function decimal(combine: typeof decimalSum): Operation {
  return (emit, left, right, size, store) => {
    const outcome = emit.keep(emit.call(combine, left, right, emit.extend));
    store(outcome);
    setChainedFlags(emit, topAligned(outcome, size), bits(outcome, 9, 1), bits(outcome, 8, 1));
  };
}

export const addDecimal = binary(decimal(decimalSum));
export const subtractDecimal = binary(decimal(decimalDifference));
export const negateDecimal = fromZero(decimal(decimalDifference));

export type Logic = (left: Value, right: Value) => Value;

export const and: Logic = (left, right) => js`${left} & ${right}`;
export const or: Logic = (left, right) => js`${left} | ${right}`;
export const andNot: Logic = (left, right) => js`${left} & ~${right}`;
export const exclusiveOr: Logic = (left, right) => js`${left} ^ ${right}`;

function logicOperation(logic: Logic): Operation {
  return (emit, left, right, size, store) => {
    const result = emit.keep(logic(left, right));
    store(result);
    setFlagsOf(emit, result, size);
  };
}

export const logical = (logic: Logic) => binary(logicOperation(logic));

const unary = (change: (value: Value) => Value) =>
  fromZero(logicOperation((_zero, value) => change(value)));

export const complement = unary((value) => js`~${value}`);
export const swap = unary((value) => js`${value} << 16 | ${value} >>> 16`);
export const extendByte = unary((value) => signExtended(value, 1));
export const extendWord = unary((value) => signExtended(value, 2));

export const test: Semantics = (emit, { size, operands: [source] }) => {
  setFlagsOf(emit, read(emit, source, size), size);
};

export const testAndSet = fromZero((emit, _zero, value, size, store) => {
  store(or(value, 0x80));
  setFlagsOf(emit, value, size);
});

export const pack: Semantics = (emit, { operands: [source, target, adjustment] }) => {
  const low = read(emit, source, 1);
  const word = source.kind === 'data' ? low : js`${read(emit, source, 1)} << 8 | ${low} & 255`;
  const digits = emit.keep(plus(word, read(emit, adjustment, 2)));
  write(emit, target, 1, js`${digits} >> 4 & 0xf0 | ${digits} & 0x0f`);
};

export const unpack: Semantics = (emit, { operands: [source, target, adjustment] }) => {
  const byte = read(emit, source, 1);
  const spread = js`${byte} << 4 & 0xf00 | ${byte} & 0x0f`;
  const digits = emit.keep(plus(spread, read(emit, adjustment, 2)));
  if (target.kind === 'data') return write(emit, target, 2, digits);
  // The first byte may overwrite the source, so a region could not start the instruction afresh.
  emit.divertIf(1, () => {
    write(emit, target, 1, digits);
    write(emit, target, 1, js`${digits} >> 8`);
  });
};
