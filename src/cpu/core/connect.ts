// Joins a CPU and its core: each calls the other.
import { oddJump } from '../bus.js';
import type { Cpu } from '../cpu.js';
import { routines } from '../emit/handler-emitter.js';
import { createUnlistedHandler } from '../handlers.js';
import { needsAlignment } from '../models.js';
import { copyBlock, fillBlock } from '../translate/block-loops.js';
import { Core, type Host } from './core.js';
import { slots } from './layout.js';

export function connectCore(cpu: Cpu): Core {
  const { state, memory, model } = cpu;
  state[slots.addressMask] = memory.addressMask;
  state[slots.oddBit] = Number(needsAlignment(model));
  state[slots.longLimit] = Math.max(memory.size - 3, 0);
  state[slots.watched] = memory.watched.byteOffset;

  const host: Host = {
    ...cpu.bus,
    perform(routine, next, first, second, third, fourth) {
      cpu.pc = next >>> 0;
      routines[routine](cpu, first, second, third, fourth);
      return cpu.resume();
    },
    runUnlisted: createUnlistedHandler(cpu),
    oddJump,
    noteRipe: (marked) => cpu.translator.noteRipe(marked - 1),
    translate: (marked) => cpu.translator.prepare(marked - 1),
    copyBlock: (from, to, size, count) => copyBlock(cpu, from, to, size, count),
    fillBlock: (value, to, size, count) => fillBlock(cpu, value, to, size, count),
  };
  return new Core(model, memory.linear, host);
}
