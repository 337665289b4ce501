import type { Cpu } from '../cpu/cpu.js';
import { disassemble, type Disassembled } from '../cpu/disassemble.js';
import { moduleAt } from '../machine/module-at.js';
import type { Registers } from '../machine/observer.js';
import { hex } from '../os9/text.js';
import type { Site } from './report.js';

const instructionsBefore = 4;
const instructionsFromPc = 4;
const bytesToLookBack = 32;

/** To be called at once: the module may be gone when its process has died. */
export function captureSite(cpu: Cpu, { values, pc, sr }: Registers): Site {
  const all = Array.from(values, (value) => value >>> 0);
  const start = (pc & cpu.memory.addressMask) >>> 0;
  const place = moduleAt(cpu.memory, pc);
  const isCode = start % 2 === 0 && cpu.memory.contains(start, 2);
  const around = isCode ? [...leadingTo(cpu, start), ...following(cpu, start)] : [];
  return {
    module: place?.module,
    offset: place?.offset,
    registers: { d: all.slice(0, 8), a: all.slice(8), pc: pc >>> 0, sr },
    instructions: around.map(({ address, text }) => ({ address, text })),
  };
}

/** Such as "in rbf+$1A2". */
export function describeSite({ module, offset = 0, registers }: Site): string {
  return module === undefined
    ? `at $${hex(registers.pc, 8)}, outside any module`
    : `in ${module}+$${hex(offset)}`;
}

function following({ memory, model }: Cpu, start: number): Disassembled[] {
  const found: Disassembled[] = [];
  for (let at = start; found.length < instructionsFromPc && memory.contains(at, 2);) {
    found.push(disassemble(memory.bytes, at, model));
    at += found[found.length - 1].length;
  }
  return found;
}

/** Code cannot be read backwards, so this takes the longest valid run that ends at `end`. */
function leadingTo({ memory, model }: Cpu, end: number): Disassembled[] {
  for (let start = Math.max(end - bytesToLookBack, 0); start < end; start += 2) {
    const run: Disassembled[] = [];
    let at = start;
    while (at < end) {
      run.push(disassemble(memory.bytes, at, model));
      at += run[run.length - 1].length;
    }
    const last = run.slice(-instructionsBefore);
    if (at === end && !last.some(({ text }) => text.startsWith('dc.'))) return last;
  }
  return [];
}
