import type { Cpu } from './cpu.js';
import { createHandlers } from './handlers.js';
import { slots } from './registers.js';

export interface Interpreter {
  /** Runs from `pc` until the slice is used up, and returns the address of the next instruction. */
  run(pc: number, translate: boolean): number;
}

const { remaining, instruction } = slots;

export function createInterpreter(cpu: Cpu): Interpreter {
  const { state } = cpu;
  const { fetch16 } = cpu.bus;
  const handlers = createHandlers(cpu);
  return {
    run(start) {
      let pc = start;
      while (state[remaining] > 0) {
        state[remaining]--;
        state[instruction] = pc;
        const opcode = fetch16(pc) & 0xffff;
        pc = handlers[opcode](opcode, (pc + 2) | 0) & ~1;
      }
      return pc;
    },
  };
}
