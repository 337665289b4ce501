/** The bits of the status register. */
export const statusBits = {
  carry: 0x0001,
  overflow: 0x0002,
  zero: 0x0004,
  negative: 0x0008,
  extend: 0x0010,
  interruptMask: 0x0700,
  master: 0x1000,
  supervisor: 0x2000,
  traceFlow: 0x4000,
  trace: 0x8000,
} as const;

/**
 * N, Z, V and C are kept unevaluated, as a kind and two values aligned to bit 31, because most
 * are overwritten unread. A plain test of a value is the difference between it and 0.
 */
export const flagKinds = {
  /** The flags of left - right. */
  difference: 0,
  /** The flags of left + right. */
  sum: 1,
  /** N and Z of left, and the N, V and C bits that are set in right. */
  result: 2,
} as const;

export type FlagKind = (typeof flagKinds)[keyof typeof flagKinds];

/** The N, Z, V and C bits. */
export function evaluateFlags(kind: number, left: number, right: number): number {
  let result = left;
  let others = right;
  if (kind === flagKinds.difference) {
    result = (left - right) | 0;
    const overflow = ((left ^ right) & (left ^ result)) >>> 31;
    others = (overflow << 1) | (((~left & right) | (~(left ^ right) & result)) >>> 31);
  } else if (kind === flagKinds.sum) {
    result = (left + right) | 0;
    const overflow = ((left ^ result) & (right ^ result)) >>> 31;
    others = (overflow << 1) | (((left & right) | ((left | right) & ~result)) >>> 31);
  }
  return others | ((result >>> 31) << 3) | (result === 0 ? statusBits.zero : 0);
}
