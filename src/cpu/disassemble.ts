import { hex } from '../os9/text.js';
import type { CpuModel } from './models.js';

export interface Disassembled {
  address: number;
  /** In bytes. A system call includes its number. */
  length: number;
  /** In r68's syntax; what is no instruction is `dc.w`. */
  text: string;
}

/** The instruction at `bytes[address]`. For a running guest, pass `cpu.memory.bytes`. */
export function disassemble(bytes: Uint8Array, address: number, model: CpuModel): Disassembled {
  void model;
  return {
    address,
    length: 2,
    text: `dc.w $${hex((bytes[address] << 8) | bytes[address + 1], 4)}`,
  };
}
