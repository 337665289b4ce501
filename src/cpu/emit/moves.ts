import { choose, equals, i32, minus, plus, shiftLeft, type Size, type Value } from '../code.js';
import { from68020AndCpu32 } from '../models.js';
import { slots } from '../core/layout.js';
import type { Semantics } from '../table/form.js';
import { addressOf, checkDescent, push, read, registerOf, write } from './access.js';
import { holds, setFlagsOf } from './conditions.js';

/** MOVEA and MOVES, which leave the flags alone. */
export const transfer: Semantics = (emit, { size, operands: [source, target] }) => {
  write(emit, target, size, read(emit, source, size));
};

export const move: Semantics = (emit, { size, operands: [source, target] }) => {
  const value = read(emit, source, size);
  checkDescent(emit, target, size, 'write');
  write(emit, target, size, value);
  setFlagsOf(emit, value, size);
};

export const clear: Semantics = (emit, { size, operands: [target] }) => {
  write(emit, target, size, 0);
  setFlagsOf(emit, 0, size);
};

export const setByCondition: Semantics = (emit, { condition, operands: [target] }) => {
  write(emit, target, 1, emit.keep(choose(holds(emit, condition), -1, 0)));
};

export const loadAddress: Semantics = (emit, { operands: [source, target] }) => {
  write(emit, target, 4, addressOf(emit, source));
};

export const pushAddress: Semantics = (emit, { operands: [source] }) => {
  push(emit, addressOf(emit, source));
};

export const exchange: Semantics = (emit, { operands: [one, other] }) => {
  const value = read(emit, one, 4);
  write(emit, one, 4, read(emit, other, 4));
  write(emit, other, 4, value);
};

export const link: Semantics = (emit, { operands: [frame, displacement] }) => {
  push(emit, read(emit, frame, 4));
  const stack = emit.register(slots.stackPointer);
  write(emit, frame, 4, stack);
  emit.setRegister(slots.stackPointer, plus(stack, read(emit, displacement, 4)));
};

export const unlink: Semantics = (emit, { operands: [frame] }) => {
  const address = read(emit, frame, 4);
  const saved = emit.load(address, 4);
  emit.setRegister(slots.stackPointer, plus(address, 4));
  write(emit, frame, 4, saved);
};

const times = (count: Value, size: Size) => shiftLeft(count, size >> 1);

export const storeRegisters: Semantics = (emit, { size, extension, operands: [, target] }) => {
  const start = addressOf(emit, target);
  emit.forEachBit(extension, (register, rank) => {
    emit.store(start, size, emit.register(register), times(rank, size));
  });
};

/** MOVEM to -(An), whose mask runs from a7 down to d0. */
export const pushRegisters: Semantics = (emit, { size, extension, operands: [, target] }) => {
  const base = registerOf(target);
  const end = emit.register(base);
  const storedBase = from68020AndCpu32.includes(emit.model) ? minus(end, size) : end;
  const count = emit.forEachBit(extension, (bit, rank) => {
    if (size === 4) emit.checkLowWord(end, 'write');
    const register = minus(slots.stackPointer, bit);
    const value = choose(equals(register, base), storedBase, emit.register(register));
    emit.store(end, size, value, minus(-size, times(rank, size)));
  });
  emit.setRegister(base, minus(end, times(count, size)));
};

export const loadRegisters: Semantics = (emit, { size, extension, operands: [source] }) => {
  const steps = source.kind === 'postincrement';
  const start = steps ? emit.register(source.register) : addressOf(emit, source);
  const count = emit.forEachBit(extension, (register, rank) => {
    emit.setRegister(register, emit.load(start, size, times(rank, size)));
  });
  if (steps) emit.setRegister(source.register, plus(start, times(count, size)));
};

/** MOVEP uses every other byte. */
export const storePeripheral: Semantics = (emit, { size, operands: [source, target] }) => {
  const value = read(emit, source, size);
  const address = addressOf(emit, target);
  for (let index = 0; index < size; index++) {
    emit.store(address, 1, i32`${value} >> ${8 * (size - 1 - index)}`, 2 * index);
  }
};

export const loadPeripheral: Semantics = (emit, { size, operands: [source, target] }) => {
  const address = addressOf(emit, source);
  let value: Value = 0;
  for (let index = 0; index < size; index++) {
    value = i32`${value} << 8 | ${emit.load(address, 1, 2 * index)} & 255`;
  }
  write(emit, target, size, value);
};

const lineLength = 16;

export const moveLine: Semantics = (emit, { operands }) => {
  const addresses = operands.map((operand) =>
    operand.kind === 'postincrement' ? emit.register(operand.register) : addressOf(emit, operand),
  );
  const [from, to] = addresses.map((address) => emit.keep(i32`${address} & ${-lineLength}`));
  for (let offset = 0; offset < lineLength; offset += 4) {
    emit.store(to, 4, emit.load(from, 4, offset), offset);
  }
  operands.forEach((operand, index) => {
    if (operand.kind !== 'postincrement') return;
    emit.setRegister(operand.register, plus(addresses[index], lineLength));
  });
};
