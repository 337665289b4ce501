import type { Cpu } from './cpu.js';
import { createHandlers } from './handlers.js';
import { slots } from './registers.js';

/** Runs from `pc` until the slice is used up, and returns the address of the next instruction. */
export type Interpreter = (pc: number, translate: boolean) => number;

const { remaining, instruction } = slots;

export function createInterpreter(cpu: Cpu): Interpreter {
  const { state } = cpu;
  const { fetch16 } = cpu.bus;
  const { enter } = cpu.translator;
  const handlers = createHandlers(cpu);
  return (start, translate) => {
    let pc = translate && (start & 1) === 0 ? enter(start | 1) : start;
    while (state[remaining] > 0) {
      state[remaining]--;
      state[instruction] = pc;
      const opcode = fetch16(pc) & 0xffff;
      pc = handlers[opcode](opcode, (pc + 2) | 0);
      if (pc & 1) pc = translate ? enter(pc) : pc - 1;
    }
    return pc;
  };
}
