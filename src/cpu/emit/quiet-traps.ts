// A region's own way into a quiet trap (see `Cpu.quietTraps`) and out again. C programs take one
// for every call of their library. All other cases retreat, and frames.ts deals with them.
import { bits, i32, minus, not, plus, shiftLeft, type Value } from '../code.js';
import { setSlot, slot, slots } from '../core/layout.js';
import { statusBits } from '../flags.js';
import { noFrame } from '../frames.js';
import { vectors } from '../vectors.js';
import { setConditionCodes, status } from './conditions.js';
import type { Emitter } from './emitter.js';

const { supervisor, master, interruptMask } = statusBits;
const formatOffset = 6;

const hasFormat = (emit: Emitter) => emit.model !== '68000';
const frameLength = (emit: Emitter) => formatOffset + (hasFormat(emit) ? 2 : 0);
const retreatIf = (emit: Emitter, condition: Value) => emit.divertIf(condition, () => {});

export function enterQuietTrap(emit: Emitter, number: Value): void {
  const system = emit.keep(slot(slots.system));
  const isWatched = not(bits(slot(slots.quietTraps), Number(number), 1));
  retreatIf(emit, i32`${isWatched} | ${system} & ${~interruptMask}`);
  const frame = emit.keep(minus(slot(slots.interruptStack), frameLength(emit)));
  const vectorOffset = shiftLeft(plus(number, vectors.trap), 2);
  emit.store(frame, 2, status(emit));
  emit.store(frame, 4, emit.next, 2);
  if (hasFormat(emit)) emit.store(frame, 2, vectorOffset, formatOffset);
  const handler = emit.checkTarget(emit.load(emit.keep(plus(slot(slots.vbr), vectorOffset)), 4));
  emit.add(setSlot(slots.userStack, emit.register(slots.stackPointer)));
  emit.add(setSlot(slots.system, i32`${system} | ${supervisor}`));
  emit.add(setSlot(slots.quietFrame, frame));
  emit.setRegister(slots.stackPointer, frame);
  emit.jump(handler);
}

export function leaveQuietTrap(emit: Emitter): void {
  const system = emit.keep(slot(slots.system));
  const frame = emit.register(slots.stackPointer);
  retreatIf(emit, i32`${frame} != ${slot(slots.quietFrame)} | ${system} & ${master}`);
  const stacked = emit.load(frame, 2);
  const format = hasFormat(emit) ? bits(emit.load(frame, 2, formatOffset), 12, 4) : 0;
  // It must go back to user state and change nothing else, so that no interrupt falls due.
  retreatIf(emit, i32`((${stacked} ^ ${system}) & 0xff00) != ${supervisor} | ${format}`);
  const target = emit.checkTarget(emit.load(frame, 4, 2));
  emit.add(setSlot(slots.interruptStack, plus(frame, frameLength(emit))));
  emit.add(setSlot(slots.system, i32`${stacked} & 0xff00`));
  emit.add(setSlot(slots.quietFrame, noFrame));
  emit.setRegister(slots.stackPointer, slot(slots.userStack));
  setConditionCodes(emit, stacked);
  emit.jump(target);
}
