import { i32, type Value } from '../code.js';
import type { Cpu } from '../cpu.js';
import { statusBits } from '../flags.js';
import { slot, slots } from '../core/layout.js';
import type { Semantics } from '../table/form.js';
import { vectors } from '../vectors.js';
import type { Emitter } from './emitter.js';

export function raise(cpu: Cpu, vector: number): void {
  cpu.raise(vector);
}

export function trap(emit: Emitter, vector: Value): void {
  emit.perform(raise, vector);
}

export function trapIf(emit: Emitter, condition: Value, vector: number): void {
  emit.divertIf(condition, () => trap(emit, vector));
}

export function privileged(semantics: Semantics): Semantics {
  return (emit, instruction) => {
    const inUserState = i32`(${slot(slots.system)} & ${statusBits.supervisor}) == 0`;
    trapIf(emit, inUserState, vectors.privilegeViolation);
    semantics(emit, instruction);
  };
}
