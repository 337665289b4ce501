// Reading and writing operands.
import {
  bits,
  choose,
  equals,
  i32,
  minus,
  plus,
  shiftLeft,
  signExtended,
  zeroExtended,
  type Size,
  type Value,
} from '../code.js';
import { cpu32 } from '../models.js';
import { slots } from '../core/layout.js';
import { indexOptions, type Indexed, type Operand } from '../table/operands.js';
import { vectors } from '../vectors.js';
import type { Emitter } from './emitter.js';
import { trapIf } from './traps.js';

/** An operand whose address has been worked out. Bits above the size are undefined in values. */
export interface Place {
  read: () => Value;
  write: (value: Value) => void;
}

function indexedAddress(emit: Emitter, operand: Indexed): Value {
  const { register, extension, options } = operand;
  const option = (bit: number) => bits(options, bit, 1);
  const whole = emit.register(bits(extension, 12, 4));
  const sized = choose(bits(extension, 11, 1), whole, signExtended(whole, 2));
  const index = emit.keep(choose(option(indexOptions.noIndex), 0, shiftLeft(sized, operand.scale)));
  const base = register === undefined ? operand.origin : emit.register(register);
  const displaced = plus(choose(option(indexOptions.noBase), 0, base), operand.displacement);
  const throughMemory = bits(options, indexOptions.outerSize, 2);
  if (cpu32.includes(emit.model)) trapIf(emit, throughMemory, vectors.illegalInstruction);
  const follow = () => {
    const indexesLast = option(indexOptions.postIndexed);
    const pointer = emit.load(emit.keep(plus(displaced, choose(indexesLast, 0, index))), 4);
    return plus(plus(pointer, choose(indexesLast, index, 0)), operand.outerDisplacement);
  };
  return emit.select(throughMemory, follow, plus(displaced, index));
}

/** The stack pointer stays even. */
function stepOf(register: Value, size: Size): Value {
  return size === 1 ? choose(equals(register, slots.stackPointer), 2, 1) : size;
}

/** The address of an operand in memory. This steps the register of (An)+ and -(An). */
export function addressOf(emit: Emitter, operand: Operand, size: Size = 4): Value {
  switch (operand.kind) {
    case 'indirect':
      return emit.register(operand.register);
    case 'postincrement': {
      const address = emit.register(operand.register);
      emit.setRegister(operand.register, plus(address, stepOf(operand.register, size)));
      return address;
    }
    case 'predecrement': {
      const step = stepOf(operand.register, size);
      const address = emit.keep(minus(emit.register(operand.register), step));
      emit.setRegister(operand.register, address);
      return address;
    }
    case 'displaced':
      return emit.keep(plus(emit.register(operand.register), operand.displacement));
    case 'indexed':
      return emit.keep(indexedAddress(emit, operand));
    case 'absolute':
    case 'relative':
    case 'target':
      return emit.keep(operand.address);
    default:
      throw new Error(`a ${operand.kind} operand has no address`);
  }
}

export function registerOf(operand: Operand): Value {
  if ('register' in operand && operand.register !== undefined) return operand.register;
  throw new Error(`a ${operand.kind} operand has no register`);
}

/** Sets the low part of a register. */
function merge(emit: Emitter, register: Value, size: Size, value: Value): void {
  if (size === 4) return emit.setRegister(register, value);
  const kept = i32`${emit.register(register)} & ${-1 << (8 * size)}`;
  emit.setRegister(register, i32`${kept} | ${zeroExtended(value, size)}`);
}

export function placeOf(emit: Emitter, operand: Operand, size: Size): Place {
  if (operand.kind === 'data' || operand.kind === 'address') {
    const { kind, register } = operand;
    return {
      read: () => emit.register(register),
      write: (value) =>
        kind === 'data'
          ? merge(emit, register, size, value)
          : emit.setRegister(register, signExtended(value, size)),
    };
  }
  const address = addressOf(emit, operand, size);
  return {
    read: () => emit.load(address, size),
    write: (value) => emit.store(address, size, value),
  };
}

export function read(emit: Emitter, operand: Operand, size: Size): Value {
  return operand.kind === 'immediate'
    ? emit.keep(operand.value)
    : placeOf(emit, operand, size).read();
}

export function write(emit: Emitter, operand: Operand, size: Size, value: Value): void {
  placeOf(emit, operand, size).write(value);
}

/** MOVE and the extended arithmetic go through a long at -(An) from its low word. */
export function checkDescent(
  emit: Emitter,
  operand: Operand,
  size: Size,
  access: 'read' | 'write',
) {
  if (operand.kind !== 'predecrement' || size !== 4) return;
  emit.checkLowWord(emit.register(operand.register), access);
}

export function push(emit: Emitter, value: Value): void {
  write(emit, { kind: 'predecrement', register: slots.stackPointer }, 4, value);
}

export function pop(emit: Emitter, size: Size): Value {
  return read(emit, { kind: 'postincrement', register: slots.stackPointer }, size);
}
