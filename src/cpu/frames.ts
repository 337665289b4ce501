// Exception stack frames, model by model.
import type { Cpu } from './cpu.js';
import { statusBits } from './flags.js';
import { from68020AndCpu32, type CpuModel } from './models.js';
import { vectors, type CpuException, type GuestFault } from './vectors.js';

/** Frame formats, the top four bits of the word after the PC. */
const formats = { normal: 0, throwaway: 1, withAddress: 2, eightWord: 4 } as const;

/** No frame can be at this address. */
export const noFrame = -1;

/** What a frame has after its format word. */
interface Frame {
  format: number;
  /** Longs by their offset in the frame; the rest is zero. */
  longs: Record<number, number>;
}

const cpu32Lengths = { 0: 8, 2: 12, 0xc: 24 };
const lengths68020 = { 0: 8, 1: 8, 2: 12, 9: 20, 0xa: 32, 0xb: 92 };

/** The bytes in each format that a model's RTE accepts. A 68000 has no format word. */
const frameLengths: Record<CpuModel, Record<number, number | undefined>> = {
  '68000': {},
  '68010': { 0: 8, 8: 58 },
  '68070': { 0: 8, 0xf: 34 },
  '68020': lengths68020,
  '68030': lengths68020,
  '68040': { 0: 8, 1: 8, 2: 12, 3: 12, 4: 16, 7: 60 },
  '68060': { 0: 8, 2: 12, 3: 12, 4: 16 },
  cpu32: cpu32Lengths,
  'cpu32+': cpu32Lengths,
};

function functionCode({ access }: GuestFault, status: number): number {
  return (status & statusBits.supervisor ? 4 : 0) | (access === 'fetch' ? 2 : 1);
}

/** Each model's frame for a bus or address error, with its special status word and fault address. */
function faultFrame({ model, pc }: Cpu, fault: GuestFault, status: number): Frame {
  const { address, access } = fault;
  const reading = (bit: number) => (access === 'write' ? 0 : bit);
  const fetching = (bit: number, otherwise = 0) => (access === 'fetch' ? bit : otherwise);
  const special = (bits: number) => (bits | functionCode(fault, status)) << 16;
  const isAddressError = fault.vector === vectors.addressError;
  switch (model) {
    case '68020':
    case '68030': {
      const word = special(fetching(0x5000, 0x0100) | reading(0x0040));
      return { format: 0xb, longs: { 0x0a: word, 0x10: address, 0x24: fetching(address) } };
    }
    case '68040':
      if (isAddressError) return { format: formats.withAddress, longs: { 8: address & ~1 } };
      return { format: 7, longs: { 8: address, 0x0c: special(reading(0x0100)), 0x14: address } };
    case '68060': {
      if (isAddressError) return { format: formats.withAddress, longs: { 8: address & ~1 } };
      const cause = access === 'write' ? special(0x0080) | 0x10 : special(0x0100) | 0x20;
      return { format: formats.eightWord, longs: { 8: address, 0x0c: cause | fetching(0x8000) } };
    }
    case 'cpu32':
    case 'cpu32+': {
      const word = special(fetching(0x0080) | reading(0x0040)) >>> 16;
      return { format: 0xc, longs: { 8: address, 0x10: pc, 0x14: word } };
    }
    default: {
      const word = special(fetching(0x2000, reading(0x1000)) | reading(0x0100));
      if (model === '68070') return { format: 0xf, longs: { 8: word, 0x14: address } };
      return { format: 8, longs: { 8: word, 0x0a: address } };
    }
  }
}

const afterInstruction: number[] = [
  vectors.zeroDivide,
  vectors.boundsCheck,
  vectors.conditionalTrap,
  vectors.trace,
];

function frameFor(cpu: Cpu, exception: CpuException, status: number): Frame {
  const { vector, instructionAddress, fault, operandAddress } = exception;
  if (fault) return faultFrame(cpu, fault, status);
  if (operandAddress !== undefined) {
    return { format: formats.eightWord, longs: { 8: operandAddress, 12: instructionAddress } };
  }
  const namesInstruction = exception.level === undefined && afterInstruction.includes(vector);
  return namesInstruction && from68020AndCpu32.includes(cpu.model)
    ? { format: formats.withAddress, longs: { 8: instructionAddress } }
    : { format: formats.normal, longs: {} };
}

function reserve(cpu: Cpu, length: number): number {
  cpu.a[7] -= length;
  return cpu.a[7] | 0;
}

function pushStatusAndPc(cpu: Cpu, status: number): void {
  const start = reserve(cpu, 6);
  cpu.bus.store32(start + 2, cpu.pc | 0);
  cpu.bus.store16(start, status);
}

function pushFormatted(cpu: Cpu, { format, longs }: Frame, vector: number, status: number): void {
  const length = frameLengths[cpu.model][format] ?? 0;
  const start = reserve(cpu, length - 6) - 6;
  for (let offset = length - 2; offset >= 8; offset -= 2) cpu.bus.store16(start + offset, 0);
  for (const offset in longs) cpu.bus.store32(start + Number(offset), longs[offset] | 0);
  cpu.bus.store16(start + 6, (format << 12) | (vector << 2));
  pushStatusAndPc(cpu, status);
}

function push68000(cpu: Cpu, { fault, instructionAddress }: CpuException, status: number): void {
  pushStatusAndPc(cpu, status);
  if (!fault) return;
  const { memory, bus } = cpu;
  const opcode = memory.contains(instructionAddress, 2) ? memory.read16(instructionAddress) : 0;
  const start = reserve(cpu, 8);
  const readBit = fault.access === 'write' ? 0 : 0x10;
  bus.store16(start + 6, opcode);
  bus.store32(start + 2, fault.address | 0);
  bus.store16(start, (opcode & 0xffe0) | readBit | functionCode(fault, status));
}

/** Enters supervisor state, stacks the frame and goes to the exception's handler. */
export function pushFrame(cpu: Cpu, exception: CpuException): void {
  const { vector, level } = exception;
  const { trace, traceFlow, supervisor, master, interruptMask } = statusBits;
  const status = cpu.sr;
  const entered = (status | supervisor) & ~(trace | traceFlow);
  cpu.sr = level === undefined ? entered : (entered & ~interruptMask) | (level << 8);
  if (cpu.model === '68000') push68000(cpu, exception, status);
  else pushFormatted(cpu, frameFor(cpu, exception, status), vector, status);
  if (level !== undefined && status & master) {
    cpu.sr &= ~master;
    const throwaway = { format: formats.throwaway, longs: {} };
    if (cpu.model !== '68060') pushFormatted(cpu, throwaway, vector, status | supervisor);
  }
  cpu.pc = cpu.bus.load32((cpu.vbr + 4 * vector) | 0) >>> 0;
}

/** RTE. After a bus or address error it goes back to the stacked PC, and continues nothing. */
export function popFrame(cpu: Cpu): void {
  const { bus, model } = cpu;
  let format: number;
  do {
    const start = cpu.a[7] | 0;
    const status = bus.load16(start);
    const pc = bus.load32(start + 2) >>> 0;
    format = model === '68000' ? formats.normal : (bus.load16(start + 6) >> 12) & 15;
    const length = model === '68000' ? 6 : frameLengths[model][format];
    if (length === undefined) return cpu.raise(vectors.formatError);
    cpu.a[7] += length;
    cpu.sr = status;
    cpu.pc = pc;
  } while (format === formats.throwaway);
  cpu.onReturn?.();
}
