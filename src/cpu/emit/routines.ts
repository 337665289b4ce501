// Rare instructions of the later models, which are left to plain functions.
import { bits } from '../code.js';
import type { Cpu } from '../cpu.js';
import { evaluateFlags, flagKinds, statusBits } from '../flags.js';
import type { Semantics } from '../table/form.js';
import { vectors } from '../vectors.js';
import { addressOf, read } from './access.js';

function load({ bus }: Cpu, address: number, size: number): number {
  return (size === 1 ? bus.load8 : size === 2 ? bus.load16 : bus.load32)(address | 0);
}

function store({ bus }: Cpu, address: number, size: number, value: number): void {
  (size === 1 ? bus.store8 : size === 2 ? bus.store16 : bus.store32)(address | 0, value);
}

function setLowPart(cpu: Cpu, register: number, size: number, value: number): void {
  const mask = -1 >>> (32 - 8 * size);
  cpu.d[register] = (cpu.d[register] & ~mask) | (value & mask);
}

function setFlags(cpu: Cpu, flags: number): void {
  cpu.ccr = (cpu.ccr & statusBits.extend) | flags;
}

/** Each extension word names a register to compare and one to update from. */
function swapIfEqual(cpu: Cpu, size: number, targets: { address: number; word: number }[]): void {
  const spare = 32 - 8 * size;
  const values = targets.map(({ address }) => load(cpu, address, size));
  const allEqual = targets.every(({ word }, index) => {
    const expected = cpu.d[word & 7] << spare;
    setFlags(cpu, evaluateFlags(flagKinds.difference, values[index] << spare, expected));
    return cpu.ccr & statusBits.zero;
  });
  // Last first: where two name one register, the first operand is what it keeps.
  for (let index = targets.length - 1; index >= 0; index--) {
    const { address, word } = targets[index];
    if (allEqual) store(cpu, address, size, cpu.d[(word >> 6) & 7]);
    else setLowPart(cpu, word & 7, size, values[index]);
  }
}

function swapOne(cpu: Cpu, size: number, address: number, word: number): void {
  swapIfEqual(cpu, size, [{ address, word }]);
}

function swapTwo(cpu: Cpu, size: number, bothWords: number): void {
  const words = [bothWords >>> 16, bothWords & 0xffff];
  swapIfEqual(
    cpu,
    size,
    words.map((word) => ({ address: cpu.registers[word >> 12], word })),
  );
}

export const compareAndSwap: Semantics = (emit, { size, extension, operands: [, , target] }) => {
  emit.perform(swapOne, size, addressOf(emit, target, size), extension);
};

export const compareAndSwapTwo: Semantics = (emit, { size, extension }) => {
  emit.perform(swapTwo, size, extension);
};

/** The bits of the extension word of TBLS, TBLU, TBLSN and TBLUN. */
const tableBits = { signed: 0x0800, unrounded: 0x0400 } as const;

/** The CPU32's interpolation between two entries, by the fraction in the register's low byte. */
function interpolate(cpu: Cpu, size: number, extension: number, first: number, second: number) {
  const register = (extension >> 12) & 7;
  const spare = 32 - 8 * size;
  const isSigned = extension & tableBits.signed;
  const widen = (entry: number) =>
    isSigned ? (entry << spare) >> spare : (entry << spare) >>> spare;
  const step = (widen(second) - widen(first)) * (cpu.d[register] & 0xff);
  let overflows = false;
  if (extension & tableBits.unrounded) {
    const result = widen(first) * 256 + step;
    overflows = result !== (isSigned ? result | 0 : result >>> 0);
    cpu.d[register] = result;
  } else {
    setLowPart(
      cpu,
      register,
      size,
      widen(first) + Math.sign(step) * Math.round(Math.abs(step) / 256),
    );
  }
  const top = cpu.d[register] << (extension & tableBits.unrounded ? 0 : spare);
  setFlags(cpu, evaluateFlags(flagKinds.result, top, overflows ? statusBits.overflow : 0));
}

function lookUp(cpu: Cpu, size: number, extension: number, table: number): void {
  const entry = table + ((cpu.d[(extension >> 12) & 7] >> 8) & 0xff) * size;
  interpolate(cpu, size, extension, load(cpu, entry, size), load(cpu, entry + size, size));
}

export const lookUpInTable: Semantics = (emit, { size, extension, operands: [table] }) => {
  emit.perform(lookUp, size, extension, addressOf(emit, table));
};

export const interpolateRegisters: Semantics = (emit, { size, extension, operands: [first] }) => {
  const second = emit.register(bits(extension, 0, 3));
  emit.perform(interpolate, size, extension, read(emit, first, size), second);
};

/** Bytes in memory of each floating-point format, by its code in the command word. */
const formatLengths = [4, 4, 12, 12, 2, 8, 1, 12];

/** The bytes that a floating-point instruction moves, from its command word. */
function operandLength(command: number): number {
  const field = (command >> 10) & 7;
  const count = (mask: number) => mask.toString(2).replaceAll('0', '').length;
  const lengths = [0, formatLengths[field], 4 * count(field), 12 * count(command & 0xff)];
  return lengths[(command >> 14) & 3];
}

function refuseFloatingPoint(cpu: Cpu, address: number): void {
  cpu.raise(vectors.lineF, address >>> 0);
}

function refuseBelow(cpu: Cpu, address: number, command: number): void {
  refuseFloatingPoint(cpu, address - operandLength(command));
}

function refuseImmediate(cpu: Cpu, command: number): void {
  cpu.pc += (operandLength(command) + 1) & ~1;
  refuseFloatingPoint(cpu, 0);
}

/**
 * A 68040 or 68060 without an FPU stacks the address of the next instruction and of the operand,
 * for the software that emulates it. It steps no register.
 */
export const floatingPoint: Semantics = (emit, { extension, operands }) => {
  const operand = operands.at(0);
  if (operand?.kind === 'postincrement') {
    emit.perform(refuseFloatingPoint, emit.register(operand.register));
  } else if (operand?.kind === 'predecrement') {
    emit.perform(refuseBelow, emit.register(operand.register), extension);
  } else {
    const inMemory = operand && !['data', 'address', 'immediate'].includes(operand.kind);
    emit.perform(refuseFloatingPoint, inMemory ? addressOf(emit, operand) : 0);
  }
};

export const floatingPointImmediate: Semantics = (emit, { extension }) => {
  emit.perform(refuseImmediate, extension);
};
