import { oddJump } from './bus.js';
import type { Cpu } from './cpu.js';
import { HandlerEmitter, type Handler } from './emit/handler-emitter.js';
import { Scope } from './emit/scope.js';
import { raise } from './emit/traps.js';
import { evaluateFlags } from './flags.js';
import { prebuiltHandlers } from './prebuilt-handlers.js';
import { decodeRow, findRow, selectorMask, type Row } from './table/decode.js';
import { vectors } from './vectors.js';

const lines = { hostCalls: 0xa, coprocessors: 0xf } as const;

/** What handlers have in common, by the names that they use. A prebuilt one needs no more. */
export function sharedNames(cpu: Cpu): Record<string, unknown> {
  const { clz32, imul } = Math;
  return { cpu, state: cpu.state, ...cpu.bus, evaluateFlags, oddJump, raise, clz32, imul };
}

/** The same for all instructions that share a handler. */
export function handlerKey(row: Row, opcode: number, extension: number): number {
  const selected = ((opcode << 16) | extension) & selectorMask(row, opcode);
  return (selected & 0xffff) * 2 ** 32 + ((row.index << 16) | (selected >>> 16));
}

export function emitHandler(cpu: Cpu, row: Row, opcode: number, extension: number): HandlerEmitter {
  const emit = new HandlerEmitter(cpu, new Scope(sharedNames(cpu)));
  const instruction = decodeRow(row, opcode, extension, emit);
  instruction.semantics(emit, instruction);
  return emit;
}

/** The interpreter's handlers by opcode. Each is made when first run, for all opcodes of its kind. */
export function createHandlers(cpu: Cpu): Handler[] {
  const made = prebuiltHandlers(cpu.model, sharedNames(cpu));

  const refuse: Handler = (opcode) => {
    const line = opcode >> 12;
    if (line === lines.hostCalls) cpu.raise(vectors.lineA);
    else cpu.raise(line === lines.coprocessors ? vectors.lineF : vectors.illegalInstruction);
    return cpu.resume();
  };

  const callHost: Handler = (opcode, pc) => {
    cpu.pc = pc >>> 0;
    return cpu.onHostCall?.(opcode) ? cpu.resume() : refuse(opcode, pc);
  };

  function handlerOf(row: Row | undefined, opcode: number, extension: number): Handler {
    if (!row) return opcode >> 12 === lines.hostCalls ? callHost : refuse;
    const key = handlerKey(row, opcode, extension);
    const handler = made.get(key) ?? emitHandler(cpu, row, opcode, extension).compile(opcode);
    made.set(key, handler);
    return handler;
  }

  /** For an opcode that needs its extension word to tell which instruction it is. */
  function byExtension(): Handler {
    const variants = new Map<number, Handler>();
    return (opcode, pc) => {
      const extension = cpu.bus.fetch16(pc) & 0xffff;
      let handler = variants.get(extension);
      if (!handler) {
        handler = handlerOf(findRow(cpu.model, opcode, extension), opcode, extension);
        variants.set(extension, handler);
      }
      return handler(opcode, pc);
    };
  }

  const firstRun: Handler = (opcode, pc) => {
    const row = findRow(cpu.model, opcode);
    if (row && (row.selectors & 0xffff) !== 0)
      return (handlers[opcode] = byExtension())(opcode, pc);
    const handler = (handlers[opcode] = handlerOf(row, opcode, 0));
    return handler(opcode, pc);
  };

  const handlers = new Array<Handler>(0x10000).fill(firstRun);
  return handlers;
}
