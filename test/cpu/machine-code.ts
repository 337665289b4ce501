import { Cpu } from '../../src/cpu/cpu.js';
import { executableHeader } from '../../src/module/header.js';
import { assembleModule } from '../support/assemble.js';

export const codeStart = 0x1000;
export const stackTop = 0x8000;
export const ramSize = 0x10000;

/** The code that r68 makes of `source`, whose labels start in the first column. */
export function machineCode(source) {
  const module = assembleModule(
    ` psect test,$0101,$8000,0,0,first\nfirst\n${source}\nlast dc.l $C0DEE0D0\n ends\n`,
  );
  const start = executableHeader.read(module).entryOffset;
  return module.subarray(start, Buffer.from(module).lastIndexOf('c0dee0d0', undefined, 'hex'));
}

/** The handler of each vector is a line-A opcode of its own, so the PC tells which was taken. */
export const handlerOf = (vector) => 0x400 + 4 * vector;

/** A CPU in supervisor state at the start of `source`. A line-A opcode ends a run. */
export function cpuWith(source, model = '68000', options = {}) {
  const cpu = new Cpu({ model, ramSize, ...options });
  for (let vector = 0; vector < 256; vector++) {
    cpu.memory.write32(4 * vector, handlerOf(vector));
    cpu.memory.write16(handlerOf(vector), 0xa000);
  }
  cpu.memory.writeBytes(codeStart, machineCode(`${source}\n dc.w $A000`));
  cpu.onHostCall = () => (cpu.requestStop(), true);
  Object.assign(cpu, {
    pc: codeStart,
    ssp: stackTop,
    usp: stackTop - 0x1000,
    msp: stackTop - 0x2000,
  });
  return cpu;
}

export function ran(source, model = '68000') {
  const cpu = cpuWith(source, model);
  cpu.run(10_000);
  return cpu;
}

/** The vector in whose handler the run ended. */
export function vectorTaken(cpu) {
  return cpu.pc < codeStart ? (cpu.pc - 2 - handlerOf(0)) / 4 : undefined;
}

/** The words from a stack pointer up to `top`. */
export function stacked(cpu, pointer = cpu.a[7], top = stackTop) {
  return Array.from({ length: (top - pointer) / 2 }, (_, index) =>
    cpu.memory.read16(pointer + 2 * index),
  );
}
