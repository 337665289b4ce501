import { bits, choose, i32, minus, rotatedLeft, type Value } from '../code.js';
import type { Cpu } from '../cpu.js';
import type { Semantics } from '../table/form.js';
import type { Operand } from '../table/operands.js';
import { addressOf, type Place } from './access.js';
import { setFlagsOf } from './conditions.js';
import type { Emitter } from './emitter.js';

/** A field's value is handled with its first bit at bit 31 and zeros after its last. */
interface Field {
  value: Value;
  offset: Value;
  /** 32 less the width. */
  spare: Value;
}

/** Gives the field's new value, if it changes. */
type FieldOperation = (emit: Emitter, field: Field, register: Value) => Value | void;

function inRegister(emit: Emitter, register: Value, offset: Value, mask: Value): Place {
  const rotated = emit.keep(rotatedLeft(emit.register(register), offset));
  return {
    read: () => i32`${rotated} & ${mask}`,
    write: (value) => {
      const changed = i32`${rotated} & ~${mask} | ${value} & ${mask}`;
      emit.setRegister(register, rotatedLeft(emit.keep(changed), minus(0, offset)));
    },
  };
}

function storeField({ bus }: Cpu, address: number, bit: number, mask: number, value: number): void {
  for (let index = 0; index <= 4; index++) {
    const shift = 24 + bit - 8 * index;
    const byteOf = (long: number) => (shift < 0 ? long << -shift : long >>> shift) & 0xff;
    if (byteOf(mask) === 0) return;
    const kept = bus.load8(address + index) & ~byteOf(mask);
    bus.store8(address + index, kept | byteOf(value & mask));
  }
}

/** Only the bytes that hold the field, five at most, are touched. */
function inMemory(emit: Emitter, base: Value, offset: Value, mask: Value, spare: Value): Place {
  const address = emit.keep(i32`${base} + (${offset} >> 3)`);
  const bit = emit.keep(bits(offset, 0, 3));
  const byte = (index: number) => {
    const load = () => bits(emit.load(emit.keep(i32`${address} + ${index}`), 1), 0, 8);
    return emit.select(index === 0 ? 1 : i32`${bit} + 32 - ${spare} > ${8 * index}`, load, 0);
  };
  return {
    read: () => {
      const long = i32`${byte(0)} << 24 | ${byte(1)} << 16 | ${byte(2)} << 8 | ${byte(3)}`;
      return i32`(${long} << ${bit} | ${byte(4)} << ${bit} >> 8) & ${mask}`;
    },
    write: (value) => emit.perform(storeField, address, bit, mask, value),
  };
}

function parameter(emit: Emitter, extension: Value, shift: number): Value {
  const fromRegister = () => emit.register(bits(extension, shift, 3));
  return emit.select(bits(extension, shift + 5, 1), fromRegister, bits(extension, shift, 5));
}

function onField(
  emit: Emitter,
  extension: Value,
  target: Operand,
  operation: FieldOperation,
  flagsFromNew = false,
) {
  const offset = emit.keep(parameter(emit, extension, 6));
  const spare = emit.keep(i32`0 - ${parameter(emit, extension, 0)} & 31`);
  const mask = emit.keep(i32`~0 << ${spare}`);
  const place =
    target.kind === 'data'
      ? inRegister(emit, target.register, offset, mask)
      : inMemory(emit, addressOf(emit, target), offset, mask, spare);
  const value = emit.keep(place.read());
  const outcome = operation(emit, { value, offset, spare }, bits(extension, 12, 3));
  const changed = outcome === undefined ? undefined : emit.keep(outcome);
  setFlagsOf(emit, flagsFromNew && changed !== undefined ? changed : value, 4);
  if (changed !== undefined) place.write(changed);
}

function bitField(operation: FieldOperation): Semantics {
  return (emit, { extension, operands: [target] }) => onField(emit, extension, target, operation);
}

export const testField = bitField(() => {});
export const changeField = bitField((_emit, { value }) => i32`~${value}`);
export const clearField = bitField(() => 0);
export const setField = bitField(() => -1);

export const extractUnsigned = bitField((emit, { value, spare }, register) => {
  emit.setRegister(register, i32`${value} >>u ${spare}`);
});

export const extractSigned = bitField((emit, { value, spare }, register) => {
  emit.setRegister(register, i32`${value} >> ${spare}`);
});

export const findFirstOne = bitField((emit, { value, offset, spare }, register) => {
  const zeros = choose(value, i32`clz ${value}`, i32`32 - ${spare}`);
  emit.setRegister(register, i32`${offset} + ${zeros}`);
});

export const insertField: Semantics = (emit, { extension, operands: [, target] }) => {
  const insert: FieldOperation = (_emit, { spare }, register) =>
    i32`${emit.register(register)} << ${spare}`;
  onField(emit, extension, target, insert, true);
};
