import type { Cpu } from './cpu.js';
import { HandlerEmitter, type Handler } from './emit/handler-emitter.js';
import { decodeRow, findRow, selectorMask, type Row } from './table/decode.js';
import { vectors } from './vectors.js';

const lines = { hostCalls: 0xa, coprocessors: 0xf } as const;

/** The interpreter's handlers by opcode. Each is made when first run, for all opcodes of its kind. */
export function createHandlers(cpu: Cpu): Handler[] {
  const made = new Map<Row, Map<number, Handler>>();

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
    const key = ((opcode << 16) | extension) & selectorMask(row, opcode);
    let ofRow = made.get(row);
    if (!ofRow) made.set(row, (ofRow = new Map<number, Handler>()));
    let handler = ofRow.get(key);
    if (!handler) {
      const emit = new HandlerEmitter(cpu);
      const instruction = decodeRow(row, opcode, extension, emit);
      instruction.semantics(emit, instruction);
      ofRow.set(key, (handler = emit.compile(`opcode_${opcode.toString(16)}`)));
    }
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
    const needsExtension = row && (selectorMask(row, opcode) & 0xffff) !== 0;
    handlers[opcode] = needsExtension ? byExtension() : handlerOf(row, opcode, 0);
    return handlers[opcode](opcode, pc);
  };

  const handlers = new Array<Handler>(0x10000).fill(firstRun);
  return handlers;
}
