// The interpreter's handlers that are not in the core: those of the later models.
import type { FunctionName } from './core/functions.js';
import { areas, opcodeCount } from './core/layout.js';
import type { Cpu } from './cpu.js';
import { emitHandler, handlerKey, type Handler } from './emit/handler-emitter.js';
import { findRow, type Row } from './table/decode.js';
import { vectors } from './vectors.js';
import { Callees } from './wasm/module.js';

const lines = { hostCalls: 0xa, coprocessors: 0xf } as const;

/** Runs an opcode that has no handler in the table. One that can have is given one. */
export function createUnlistedHandler(cpu: Cpu): Handler {
  const listed = new Uint16Array(cpu.memory.linear.buffer, areas.handlers, opcodeCount);
  const places = new Map<number, number>();
  /** Opcodes that need the host each time. */
  const unlisted = new Map<number, Handler>();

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

  function placeOf(row: Row, opcode: number, extension: number): number {
    const key = handlerKey(row, opcode, extension);
    let place = places.get(key);
    if (place === undefined) {
      const callees = new Callees<FunctionName>();
      [place] = cpu.core.add([emitHandler(cpu.model, callees, row, opcode, extension)], callees);
      places.set(key, place);
    }
    return place;
  }

  /** For an opcode that needs its extension word to tell which instruction it is. */
  function byExtension(): Handler {
    const variants = new Map<number, Handler>();
    return (opcode, pc) => {
      const extension = cpu.bus.fetch16(pc) & 0xffff;
      let handler = variants.get(extension);
      if (!handler) {
        const row = findRow(cpu.model, opcode, extension);
        handler = row ? cpu.core.table.get(placeOf(row, opcode, extension)) : refuse;
        variants.set(extension, handler);
      }
      return handler(opcode, pc);
    };
  }

  function firstRun(opcode: number): Handler {
    const row = findRow(cpu.model, opcode);
    if (row && (row.selectors & 0xffff) === 0) {
      listed[opcode] = placeOf(row, opcode, 0);
      return cpu.core.table.get(listed[opcode]);
    }
    const handler = row ? byExtension() : refuse;
    unlisted.set(opcode, handler);
    return handler;
  }

  return (opcode, pc) => {
    if (opcode >> 12 === lines.hostCalls) return callHost(opcode, pc);
    return (unlisted.get(opcode) ?? firstRun(opcode))(opcode, pc);
  };
}
