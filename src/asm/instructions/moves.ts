import { addressBits, type Encoder } from './encoder.js';
import {
  address,
  addressRegister,
  anyAddress,
  anyRegister,
  control,
  controlAlterable,
  data,
  dataAlterable,
  dataRegister,
  dataRegisterPair,
  either,
  type Form,
  form,
  type FormTable,
  high,
  immediate,
  indirect,
  low,
  memoryAlterable,
  modes,
  named,
  only,
  postincrement,
  predecrement,
  top,
} from './form.js';
import type { Operand } from './operand.js';
import { from } from './processors.js';

const moveCodes: Record<string, number> = { b: 0x1000, l: 0x2000, w: 0x3000 };

function move(encoder: Encoder, source: Operand, target: Operand): void {
  // The destination has its mode and register the other way round.
  const bits = addressBits(target);
  encoder.withAddress(moveCodes[encoder.size] | ((bits & 7) << 9) | ((bits >> 3) << 6), source);
  encoder.extension(target);
}

function statusMoves(): Form[] {
  const store = (register: string, code: number) =>
    form('wb', [named(register), dataAlterable], (encoder, _, target) =>
      encoder.withAddress(code, target),
    );
  const load = (register: string, sizes: string, code: number) =>
    form(sizes, [data, named(register)], (encoder, source) => encoder.withAddress(code, source));
  return [
    store('sr', 0x40c0),
    ...only(from('68010'), store('ccr', 0x42c0)),
    load('ccr', 'wb', 0x44c0),
    load('sr', 'w', 0x46c0),
  ];
}

function userStackMoves(): Form[] {
  return [
    form('l', [addressRegister, named('usp')], (encoder, source) =>
      encoder.words(0x4e60 | low(source)),
    ),
    form('l', [named('usp'), addressRegister], (encoder, _, target) =>
      encoder.words(0x4e68 | low(target)),
    ),
  ];
}

const registerList = either(anyRegister, modes('registerList'), immediate);

function moveMultiple(encoder: Encoder, code: number, list: Operand, memory: Operand): void {
  const operation = code | encoder.ifLong(0x40);
  if (immediate(list)) return encoder.withImmediate(operation, list, memory, 'w');
  const bitOf = (register: number) => (predecrement(memory) ? 0x8000 >> register : 1 << register);
  const mask = list.registers.reduce((bits, register) => bits | bitOf(register), 0);
  encoder.withAddress(operation, memory, mask);
}

const peripheral = modes('displacement', 'indirect');

function movePeripheral(encoder: Encoder, code: number, register: Operand, memory: Operand): void {
  encoder.words(code | high(register) | encoder.ifLong(0x40) | low(memory));
  encoder.signedField(memory.value, 2);
}

function exchangeForms(): Form[] {
  const exchange = (code: number) => (encoder: Encoder, one: Operand, other: Operand) =>
    encoder.words(code | high(one) | low(other));
  return [
    form('l', [dataRegister, dataRegister], exchange(0xc140)),
    form('l', [addressRegister, addressRegister], exchange(0xc148)),
    form('l', [dataRegister, addressRegister], exchange(0xc188)),
    form('l', [addressRegister, dataRegister], (encoder, one, other) =>
      exchange(0xc188)(encoder, other, one),
    ),
  ];
}

function lineMoveForms(): Form[] {
  const withAbsolute = [postincrement, indirect].flatMap((mode, index) => {
    const emit = (encoder: Encoder, direction: number, register: Operand, absolute: Operand) => {
      encoder.words(0xf600 | (index << 4) | direction | low(register));
      encoder.extension(absolute);
    };
    return [
      form('w', [mode, address], (encoder, source, target) => emit(encoder, 0, source, target)),
      form('w', [address, mode], (encoder, source, target) => emit(encoder, 8, target, source)),
    ];
  });
  return only(
    from('68040'),
    form('w', [postincrement, postincrement], (encoder, source, target) =>
      encoder.words(0xf620 | low(source), top(target)),
    ),
    ...withAbsolute,
  );
}

function compareAndSwapInstructions(): FormTable {
  const code = (encoder: Encoder) => 0x0ac0 + (encoder.sizeBits << 3);
  return {
    cas: only(
      from('68020'),
      form('wbl', [dataRegister, dataRegister, memoryAlterable], (encoder, old, update, target) =>
        encoder.withAddress(code(encoder), target, (low(update) << 6) | low(old)),
      ),
    ),
    cas2: only(
      from('68020'),
      form(
        'wl',
        [dataRegisterPair, dataRegisterPair, modes('indirectPair')],
        (encoder, old, update, targets) => {
          const words = targets.registers.map(
            (target, half) => (target << 12) | (update.registers[half] << 6) | old.registers[half],
          );
          encoder.words(code(encoder) | 0x3c, ...words);
        },
      ),
    ),
  };
}

/** Data movement. */
export function moveInstructions(): FormTable {
  const movea = form('wl', [anyAddress, addressRegister], move);
  return {
    move: [
      form('wbl', [data, dataAlterable], move),
      form('wl', [addressRegister, dataAlterable], move),
      movea,
      ...statusMoves(),
      ...userStackMoves(),
    ],
    movea: [movea, ...userStackMoves()],
    moveq: [
      form('lwb', [immediate, dataRegister], (encoder, { value }, target) => {
        encoder.pass.output.number((0x7000 | high(target)) >> 8, 1);
        encoder.field(value, 1);
      }),
    ],
    movem: [
      form('wl', [registerList, either(controlAlterable, predecrement)], (encoder, list, memory) =>
        moveMultiple(encoder, 0x4880, list, memory),
      ),
      form('wl', [either(control, postincrement), registerList], (encoder, memory, list) =>
        moveMultiple(encoder, 0x4c80, list, memory),
      ),
    ],
    movep: [
      form('wl', [dataRegister, peripheral], (encoder, register, memory) =>
        movePeripheral(encoder, 0x0188, register, memory),
      ),
      form('wl', [peripheral, dataRegister], (encoder, memory, register) =>
        movePeripheral(encoder, 0x0108, register, memory),
      ),
    ],
    move16: lineMoveForms(),
    lea: [
      form('lw', [control, addressRegister], (encoder, source, target) =>
        encoder.withAddress(0x41c0 | high(target), source),
      ),
    ],
    pea: [form('lw', [control], (encoder, source) => encoder.withAddress(0x4840, source))],
    exg: exchangeForms(),
    swap: [
      form('wl', [dataRegister], (encoder, register) => encoder.words(0x4840 | low(register))),
    ],
    ...compareAndSwapInstructions(),
  };
}
