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
  const { countJump, enter } = cpu.translator;
  const handlers = createHandlers(cpu);

  /** It has no rare paths of its own, each of which would cost it its optimised code once. */
  function interpretUntilHot(start: number, translate: boolean): number {
    let pc = start;
    for (let left = state[remaining]; left > 0; left = state[remaining]) {
      state[remaining] = left - 1;
      state[instruction] = pc;
      const opcode = fetch16(pc) & 0xffff;
      const next = handlers[opcode](opcode, (pc + 2) | 0);
      pc = next & ~1;
      if (pc !== next && translate && countJump(pc, left)) break;
    }
    return pc;
  }

  return (start, translate) => {
    let pc = start;
    do {
      if (translate && (pc & 1) === 0) pc = enter(pc | 1);
      pc = interpretUntilHot(pc, translate);
    } while (state[remaining] > 0);
    return pc;
  };
}
