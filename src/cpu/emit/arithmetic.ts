// Addition, subtraction, comparison and logic.
import {
  below,
  bits,
  i32,
  minus,
  plus,
  rotatedLeft,
  signExtended,
  topAligned,
  type Size,
  type Value,
} from '../code.js';
import { flagKinds } from '../flags.js';
import type { Semantics } from '../table/form.js';
import { checkDescent, placeOf, read, write } from './access.js';
import { holds, setFlagsOf } from './conditions.js';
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
  emit.setExtend(below(plus(flags.left, flags.right), flags.left));
};

const comparison: Operation = (emit, left, right, size) => {
  emit.setFlags(flagKinds.difference, topAligned(left, size), topAligned(right, size));
};

const subtraction: Operation = (emit, left, right, size, store) => {
  store(minus(left, right));
  comparison(emit, left, right, size, store);
  emit.setExtend(below(emit.flags.left, emit.flags.right));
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
  const nonZero = emit.keep(i32`${result} | ${holds(emit, notEqual)}`);
  emit.setFlags(flagKinds.result, nonZero, i32`${overflow} << 1 | ${carry}`);
  emit.setExtend(carry);
}

function withExtend(combine: typeof plus): Operation {
  return (emit, left, right, size, store) => {
    const result = emit.keep(combine(combine(left, right), emit.extend));
    store(result);
    // Turned round, a subtraction is an addition with the same carries.
    const [term, total] = combine === plus ? [left, result] : [result, left];
    const carries = i32`${term} & ${right} | (${term} | ${right}) & ~${total}`;
    const overflows = i32`${carries} ^ ${term} ^ ${right} ^ ${total}`;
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

/** Bit 7 of the last two is the flag. V and invalid digits come out as on a real 68000. */
type Decimal = (
  emit: Emitter,
  left: Value,
  right: Value,
) => Record<'result' | 'carries' | 'overflows', Value>;

const decimalSum: Decimal = (emit, left, right) => {
  const plain = emit.keep(i32`(${left} & 0xff) + (${right} & 0xff) + ${emit.extend}`);
  const carries = emit.keep(
    i32`(${left} & ${right} | ~${plain} & (${left} | ${right})) & ${digitTops}`,
  );
  const tooLarge = emit.keep(i32`${carries} | (${plain} + 0x66 ^ ${plain}) >> 1 & ${digitTops}`);
  const result = emit.keep(i32`${plain} + ${tooLarge} - (${tooLarge} >> 2)`);
  return {
    result,
    carries: i32`${carries} | ${plain} & ~${result}`,
    overflows: i32`~${plain} & ${result}`,
  };
};

const decimalDifference: Decimal = (emit, left, right) => {
  const plain = emit.keep(i32`(${left} & 0xff) - (${right} & 0xff) - ${emit.extend}`);
  const borrows = emit.keep(
    i32`(~${left} & ${right} | ${plain} & (~${left} | ${right})) & ${digitTops}`,
  );
  const result = emit.keep(i32`${plain} - ${borrows} + (${borrows} >> 2)`);
  return {
    result,
    carries: i32`${borrows} | ~${plain} & ${result}`,
    overflows: i32`${plain} & ~${result}`,
  };
};

function decimal(combine: Decimal): Operation {
  return (emit, left, right, size, store) => {
    const { result, carries, overflows } = combine(emit, left, right);
    store(result);
    setChainedFlags(emit, topAligned(result, size), bits(overflows, 7, 1), bits(carries, 7, 1));
  };
}

export const addDecimal = binary(decimal(decimalSum));
export const subtractDecimal = binary(decimal(decimalDifference));
export const negateDecimal = fromZero(decimal(decimalDifference));

export type Logic = (left: Value, right: Value) => Value;

export const and: Logic = (left, right) => i32`${left} & ${right}`;
export const or: Logic = (left, right) => i32`${left} | ${right}`;
export const andNot: Logic = (left, right) => i32`${left} & ~${right}`;
export const exclusiveOr: Logic = (left, right) => i32`${left} ^ ${right}`;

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

export const complement = unary((value) => i32`~${value}`);
export const swap = unary((value) => rotatedLeft(value, 16));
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
  const word = source.kind === 'data' ? low : i32`${read(emit, source, 1)} << 8 | ${low} & 255`;
  const digits = emit.keep(plus(word, read(emit, adjustment, 2)));
  write(emit, target, 1, i32`${digits} >> 4 & 0xf0 | ${digits} & 0x0f`);
};

export const unpack: Semantics = (emit, { operands: [source, target, adjustment] }) => {
  const byte = read(emit, source, 1);
  const spread = i32`${byte} << 4 & 0xf00 | ${byte} & 0x0f`;
  const digits = emit.keep(plus(spread, read(emit, adjustment, 2)));
  if (target.kind === 'data') return write(emit, target, 2, digits);
  // The first byte may overwrite the source, so a region could not start the instruction afresh.
  emit.divertIf(1, () => {
    write(emit, target, 1, digits);
    write(emit, target, 1, i32`${digits} >> 8`);
  });
};
