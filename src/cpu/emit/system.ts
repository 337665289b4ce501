// The status register and the supervisor's instructions.
import { bits, i32, type Value } from '../code.js';
import { controlRegisterAt } from '../control-registers.js';
import type { Cpu } from '../cpu.js';
import { statusBits } from '../flags.js';
import { popFrame } from '../frames.js';
import { setSlot, slot, slots } from '../core/layout.js';
import type { Semantics } from '../table/form.js';
import { vectors } from '../vectors.js';
import { read, write } from './access.js';
import type { Logic } from './arithmetic.js';
import { conditionCodes, setConditionCodes, status } from './conditions.js';
import type { Emitter } from './emitter.js';
import { leaveQuietTrap } from './quiet-traps.js';
import { privileged } from './traps.js';

export function loadStatus(cpu: Cpu, value: number): void {
  cpu.sr = value;
}

/** Masking and unmasking interrupts, which kernels do all the time, needs no help from the CPU. */
function setStatus(emit: Emitter, newStatus: Value): void {
  const value = emit.keep(newStatus);
  const system = slot(slots.system);
  const changesMode = i32`(${value} ^ ${system}) & ${0xff00 & ~statusBits.interruptMask}`;
  const admitsInterrupt = i32`${slot(slots.interruptLevel)} > ${bits(value, 8, 3)}`;
  emit.divertIf(i32`${changesMode} | ${admitsInterrupt}`, () => emit.perform(loadStatus, value));
  emit.add(setSlot(slots.system, i32`${value} & 0xff00`));
  setConditionCodes(emit, value);
}

export const moveFromStatus: Semantics = (emit, { operands: [, target] }) => {
  write(emit, target, 2, status(emit));
};

export const moveFromConditionCodes: Semantics = (emit, { operands: [, target] }) => {
  write(emit, target, 2, conditionCodes(emit));
};

export const moveToStatus = privileged((emit, { operands: [source] }) => {
  setStatus(emit, read(emit, source, 2));
});

export const moveToConditionCodes: Semantics = (emit, { operands: [source] }) => {
  setConditionCodes(emit, read(emit, source, 2));
};

export function onStatus(logic: Logic): Semantics {
  return privileged((emit, { operands: [source] }) => {
    setStatus(emit, logic(status(emit), read(emit, source, 2)));
  });
}

export function onConditionCodes(logic: Logic): Semantics {
  return (emit, { operands: [source] }) => {
    setConditionCodes(emit, emit.keep(logic(conditionCodes(emit), read(emit, source, 1))));
  };
}

function readControl(cpu: Cpu, code: number, register: number): void {
  const control = controlRegisterAt(code, cpu.model);
  if (!control) return cpu.raise(vectors.illegalInstruction);
  cpu.registers[register] = control.property ? cpu[control.property] : (cpu.control.get(code) ?? 0);
}

function writeControl(cpu: Cpu, code: number, register: number): void {
  const control = controlRegisterAt(code, cpu.model);
  if (!control) return cpu.raise(vectors.illegalInstruction);
  if (control.property) cpu[control.property] = cpu.registers[register];
  else cpu.control.set(code, cpu.registers[register] & (control.mask ?? -1));
}

function moveControl(routine: typeof readControl): Semantics {
  return privileged((emit, { extension }) => {
    emit.perform(routine, bits(extension, 0, 12), bits(extension, 12, 4));
  });
}

export const moveFromControl = moveControl(readControl);
export const moveToControl = moveControl(writeControl);

export const moveFromUserStack = privileged((emit, { operands: [, target] }) => {
  write(emit, target, 4, slot(slots.userStack));
});

export const moveToUserStack = privileged((emit, { operands: [source] }) => {
  emit.add(setSlot(slots.userStack, read(emit, source, 4)));
});

export const returnFromException = privileged((emit) => {
  emit.shortcut(
    () => leaveQuietTrap(emit),
    () => emit.perform(popFrame),
  );
});

export function waitForInterrupt(cpu: Cpu, newStatus: number): void {
  cpu.sr = newStatus;
  cpu.stopped = true;
}

export const stop = privileged((emit, { operands: [source] }) => {
  emit.perform(waitForInterrupt, read(emit, source, 2));
});

/** There are no caches, MMU or reset line to act on. */
export const privilegedNothing = privileged(() => {});
