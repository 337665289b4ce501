import type { Cpu } from '../cpu/cpu.js';
import { disassemble } from '../cpu/disassemble.js';
import { moduleAt } from '../machine/module-at.js';
import { hex } from '../os9/text.js';

const placeWidth = 16;

/** Gives each instruction before it runs, with its address and its place in a module. */
export function traceInstructions(cpu: Cpu, onLine: (line: string) => void): void {
  const { memory, model } = cpu;
  let current = { module: '', start: 0, end: 0 };
  const placeOf = (address: number) => {
    if (address < current.start || address >= current.end) {
      const { module = '', offset = 0, size = 2 } = moduleAt(memory, address) ?? {};
      current = { module, start: address - offset, end: address - offset + size };
    }
    return current.module && `${current.module}+$${hex(address - current.start)}`;
  };
  cpu.onInstruction = (address) => {
    if (!memory.contains(address, 2)) return;
    const { text } = disassemble(memory.bytes, address & memory.addressMask, model);
    onLine(`${hex(address, 8)} ${placeOf(address).padEnd(placeWidth)} ${text}`);
  };
}
