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
