import { choose, i32, isKnown, plus, type Size, type Value } from '../code.js';
import type { FunctionName } from '../core/functions.js';
import { setSlot, slot, slots } from '../core/layout.js';
import type { FlagKind } from '../flags.js';
import { popFrame } from '../frames.js';
import { needsAlignment, type CpuModel } from '../models.js';
import { decodeRow, selectorMask, type Row } from '../table/decode.js';
import type { Words } from '../table/operands.js';
import { discard, finish, local } from '../wasm/instructions.js';
import type { Callees, WasmFunction } from '../wasm/module.js';
import { Locals } from '../wasm/writer.js';
import { Emitter, type Routine } from './emitter.js';
import { divideByZero } from './multiply.js';
import { loadStatus, waitForInterrupt } from './system.js';
import { raise } from './traps.js';

/**
 * Runs one instruction, given the address after its opcode, and returns the address of the next.
 * Instructions are at even addresses, so bit 0 is free to mark that a region may start there.
 */
export type Handler = (opcode: number, pc: number) => number;

/** Handlers name a routine by its place here. Those of the core's come first; the rest join later. */
export const routines: Routine[] = [raise, popFrame, loadStatus, waitForInterrupt, divideByZero];

const loads = { 1: 'quick:load8', 2: 'quick:load16', 4: 'quick:load32' } as const;
const stores = { 1: 'quick:store8', 2: 'quick:store16', 4: 'quick:store32' } as const;

/** Makes one of the interpreter's handlers, which reads its fields and extension words as it runs. */
class HandlerEmitter extends Emitter implements Words {
  readonly opcode = local(0);
  readonly next = local(1);
  readonly flags = {
    kind: slot(slots.flagKind),
    left: slot(slots.flagLeft),
    right: slot(slots.flagRight),
  };
  readonly extend = slot(slots.extend);

  here(): Value {
    return this.declare(this.next);
  }

  word(): Value {
    return this.fetch('quick:fetch16', 2);
  }

  long(): Value {
    return this.fetch('quick:fetch32', 4);
  }

  displacement(sizeCode: Value): Value {
    if (isKnown(sizeCode)) return 0;
    const word = this.select(i32`${sizeCode} == 2`, () => this.word(), 0);
    return this.select(i32`${sizeCode} == 3`, () => this.long(), word);
  }

  register(register: Value): Value {
    return this.declare(slot(register));
  }

  setRegister(register: Value, value: Value): void {
    this.add(setSlot(register, value));
  }

  load(address: Value, size: Size, offset: Value = 0): Value {
    return this.declare(this.callees.call(loads[size], plus(address, offset)));
  }

  store(address: Value, size: Size, value: Value, offset: Value = 0): void {
    this.add(discard(this.callees.call(stores[size], plus(address, offset), value)));
  }

  checkLowWord(end: Value, access: 'read' | 'write'): void {
    if (!needsAlignment(this.model)) return;
    const probe = () => (access === 'read' ? this.load(end, 2, -2) : this.store(end, 2, 0, -2));
    this.when(i32`${end} & 1`, probe);
  }

  setFlags(kind: FlagKind, left: Value, right: Value): void {
    this.add(setSlot(slots.flagKind, kind));
    this.add(setSlot(slots.flagLeft, left));
    this.add(setSlot(slots.flagRight, right));
  }

  setExtend(bit: Value): void {
    this.add(setSlot(slots.extend, bit));
  }

  forEachBit(mask: Value, body: (bit: Value, rank: Value) => void): Value {
    const rest = this.declare(i32`${mask} & 0xffff`);
    const rank = this.declare(0);
    this.repeatWhile(rest, () => {
      body(this.declare(i32`ctz ${rest}`), rank);
      this.assign(rest, i32`${rest} & ${rest} - 1`);
      this.assign(rank, plus(rank, 1));
    });
    return rank;
  }

  checkTarget(address: Value): Value {
    const target = this.keep(address);
    this.when(i32`${target} & 1`, () => this.add(finish(this.callees.call('oddJump', target))));
    return target;
  }

  jump(target: Value): void {
    this.add(finish(i32`${target} | 1`));
  }

  branch(condition: Value, target: Value): void {
    this.jump(this.checkTarget(choose(condition, target, this.next)));
  }

  divertIf(condition: Value, body: () => void): void {
    if (condition !== 0) this.when(condition, body);
  }

  shortcut(_inRegion: () => void, inHandler: () => void): void {
    inHandler();
  }

  perform(routine: (...values: never) => void, ...values: Value[]): void {
    const known = routines.indexOf(routine as Routine);
    const number = known < 0 ? routines.push(routine as Routine) - 1 : known;
    const [first = 0, second = 0, third = 0, fourth = 0] = values;
    this.add(finish(this.callees.call('perform', number, this.next, first, second, third, fourth)));
  }

  private fetch(access: 'quick:fetch16' | 'quick:fetch32', length: number): Value {
    const value = this.declare(this.callees.call(access, this.next));
    this.assign(this.next, plus(this.next, length));
    return value;
  }
}

/** The same for all instructions that share a handler. */
export function handlerKey(row: Row, opcode: number, extension: number): number {
  const selected = ((opcode << 16) | extension) & selectorMask(row, opcode);
  return (selected & 0xffff) * 2 ** 32 + ((row.index << 16) | (selected >>> 16));
}

export function emitHandler(
  model: CpuModel,
  callees: Callees<FunctionName>,
  row: Row,
  opcode: number,
  extension: number,
): WasmFunction {
  const emit = new HandlerEmitter(model, callees, new Locals(2));
  const instruction = decodeRow(row, opcode, extension, emit);
  instruction.semantics(emit, instruction);
  emit.add(finish(emit.next));
  return emit.finished();
}
