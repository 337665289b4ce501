import { hex } from '../os9/text.js';

/** Exception vector numbers. */
export const vectors = {
  busError: 2,
  addressError: 3,
  illegalInstruction: 4,
  zeroDivide: 5,
  boundsCheck: 6,
  conditionalTrap: 7,
  privilegeViolation: 8,
  trace: 9,
  lineA: 10,
  lineF: 11,
  formatError: 14,
  /** Plus the interrupt's level. */
  autovector: 24,
  /** Plus the number of the TRAP. */
  trap: 32,
} as const;

export const vectorCount = 256;
export const trapCount = 16;

const vectorNames: Record<number, string> = {
  [vectors.busError]: 'bus error',
  [vectors.addressError]: 'address error',
  [vectors.illegalInstruction]: 'illegal instruction',
  [vectors.zeroDivide]: 'division by zero',
  [vectors.boundsCheck]: 'CHK out of bounds',
  [vectors.conditionalTrap]: 'TRAPV or TRAPcc',
  [vectors.privilegeViolation]: 'privilege violation',
  [vectors.trace]: 'trace',
  [vectors.lineA]: 'line-A instruction',
  [vectors.lineF]: 'line-F instruction',
  [vectors.formatError]: 'stack frame format error',
};

/** An exception in plain words, such as "bus error" or "TRAP #13". */
export function vectorName(vector: number): string {
  const level = vector - vectors.autovector;
  const trap = vector - vectors.trap;
  if (level >= 1 && level <= 7) return `level ${level} interrupt`;
  if (trap >= 0 && trap < trapCount) return `TRAP #${trap}`;
  return vectorNames[vector] ?? `exception ${vector}`;
}

export type Access = 'read' | 'write' | 'fetch';

/** A bus or address error. Host-side accessors throw it too, on an address outside RAM. */
export class GuestFault extends Error {
  override name = 'GuestFault';

  constructor(
    readonly vector: typeof vectors.busError | typeof vectors.addressError,
    readonly address: number,
    readonly access: Access,
  ) {
    super(`${vectorName(vector)} on a ${access} at $${hex(address, 8)}`);
  }
}

/** An exception that is about to be taken. */
export interface CpuException {
  vector: number;
  /** The instruction that caused it; for an interrupt, the next one to run. */
  instructionAddress: number;
  /** Of a bus or address error. */
  fault?: GuestFault;
  /** Of an interrupt. */
  level?: number;
  /** Of a floating-point instruction on a 68040 or 68060, which stack the PC after it. */
  operandAddress?: number;
}
