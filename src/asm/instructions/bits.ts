import type { Encoder } from './encoder.js';
import {
  address,
  control,
  controlAlterable,
  data,
  dataAlterable,
  dataRegister,
  either,
  type Form,
  form,
  type FormTable,
  high,
  immediate,
  low,
  memoryAlterable,
  only,
  type Pattern,
  pcRelative,
  tableOf,
  top,
} from './form.js';
import type { Operand } from './operand.js';
import { from } from './processors.js';

const shiftKinds = { as: 0, ls: 1, rox: 2, ro: 3 };
const leftward = 0x100;

function shiftForms(kind: number, direction: number): Form[] {
  const registerShift = (encoder: Encoder, count: number, target: Operand) =>
    encoder.words(0xe000 | count | direction | encoder.sizeBits | (kind << 3) | low(target));
  return [
    form('wbl', [immediate, dataRegister], (encoder, count, target) =>
      registerShift(encoder, encoder.quick(count), target),
    ),
    form('wbl', [dataRegister, dataRegister], (encoder, count, target) =>
      registerShift(encoder, high(count) | 0x20, target),
    ),
    form('wbl', [dataRegister], (encoder, target) => registerShift(encoder, 1 << 9, target)),
    form('w', [memoryAlterable], (encoder, target) =>
      encoder.withAddress(0xe0c0 | (kind << 9) | direction, target),
    ),
  ];
}

/** The operand decides the size, whatever the suffix says. */
function singleBitForms(bits: number): Form[] {
  const isTest = bits === 0;
  return [
    form('blw', [dataRegister, isTest ? data : dataAlterable], (encoder, bit, target) =>
      encoder.withAddress(0x0100 | high(bit) | bits, target),
    ),
    form(
      'blw',
      [immediate, isTest ? either(dataAlterable, pcRelative) : dataAlterable],
      (encoder, bit, target) => encoder.withImmediate(0x0800 | bits, bit, target, 'b'),
    ),
  ];
}

const fieldPart = either(dataRegister, immediate, address);

function bitFieldIn(memory: Pattern): Pattern {
  return ({ bitField, ...operand }) =>
    bitField !== undefined &&
    fieldPart(bitField.offset) &&
    fieldPart(bitField.width) &&
    (dataRegister(operand) || memory(operand));
}

function emitBitField(encoder: Encoder, code: number, field: Operand, register?: Operand): void {
  const { offset, width } = field.bitField as NonNullable<Operand['bitField']>;
  const part = (operand: Operand, least: number, what: string) =>
    dataRegister(operand)
      ? 0x20 | low(operand)
      : encoder.constant(operand, least, least + 31, what) & 31;
  const parts = (part(offset, 0, 'the offset') << 6) | part(width, 1, 'the width');
  encoder.withAddress(code, field, (register ? top(register) : 0) | parts);
}

function bitFieldInstructions(): FormTable {
  const [readable, writable] = [bitFieldIn(control), bitFieldIn(controlAlterable)];
  const fieldFirst = (operands: Pattern[]) => (code: number) =>
    only(
      from('68020'),
      form('w', operands, (encoder, field, register) =>
        emitBitField(encoder, code, field, register),
      ),
    );
  return {
    bftst: fieldFirst([readable])(0xe8c0),
    ...tableOf({ bfchg: 0xeac0, bfclr: 0xecc0, bfset: 0xeec0 }, fieldFirst([writable])),
    ...tableOf(
      { bfextu: 0xe9c0, bfexts: 0xebc0, bfffo: 0xedc0 },
      fieldFirst([readable, dataRegister]),
    ),
    bfins: only(
      from('68020'),
      form('w', [dataRegister, writable], (encoder, register, field) =>
        emitBitField(encoder, 0xefc0, field, register),
      ),
    ),
  };
}

/** Shifts, single bits and bit fields. */
export function bitInstructions(): FormTable {
  return {
    ...tableOf(
      shiftKinds,
      (kind) => shiftForms(kind, leftward),
      (name) => `${name}l`,
    ),
    ...tableOf(
      shiftKinds,
      (kind) => shiftForms(kind, 0),
      (name) => `${name}r`,
    ),
    ...tableOf({ btst: 0x00, bchg: 0x40, bclr: 0x80, bset: 0xc0 }, singleBitForms),
    ...bitFieldInstructions(),
  };
}
