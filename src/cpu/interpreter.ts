import type { Cpu } from './cpu.js';
import { createHandlers } from './handlers.js';
import { slots } from './registers.js';

/** Runs from `pc` until the slice is used up, and returns the address of the next instruction. */
export type Interpreter = (pc: number, translate: boolean) => number;

export function createInterpreter(cpu: Cpu): Interpreter {
  // V8 compiles a closure's constants in.
  const { remaining, instruction } = slots;
  const { state } = cpu;
  const { fetch16 } = cpu.bus;
  const { enter } = cpu.translator;
  const handlers = createHandlers(cpu);
  return (start, translate) => {
    let pc = translate && (start & 1) === 0 ? enter(start | 1) : start;
    for (let left = state[remaining]; left > 0; left = state[remaining]) {
      state[remaining] = left - 1;
      state[instruction] = pc;
      const opcode = fetch16(pc) & 0xffff;
      pc = handlers[opcode](opcode, (pc + 2) | 0);
      if (pc & 1) pc = translate ? enter(pc) : pc - 1;
    }
    return pc;
  };
}
