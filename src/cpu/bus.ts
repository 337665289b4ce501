import type { Size } from './code.js';
import { granuleShift } from './core/layout.js';
import type { Memory } from './memory.js';
import { GuestFault, vectors, type Access } from './vectors.js';

export type Bus = ReturnType<typeof createBus>;

export const accesses: Record<keyof Bus, { access: Access; size: Size }> = {
  fetch16: { access: 'fetch', size: 2 },
  fetch32: { access: 'fetch', size: 4 },
  load8: { access: 'read', size: 1 },
  load16: { access: 'read', size: 2 },
  load32: { access: 'read', size: 4 },
  store8: { access: 'write', size: 1 },
  store16: { access: 'write', size: 2 },
  store32: { access: 'write', size: 4 },
};

/** Memory as instructions see it: signed values, and address errors where the model has them. */
export function createBus(memory: Memory, aligned: boolean) {
  const { view, watched, size, addressMask } = memory;
  const oddBit = aligned ? 1 : 0;

  function fault(address: number, misaligned: number, access: Access): GuestFault {
    const vector = misaligned ? vectors.addressError : vectors.busError;
    return new GuestFault(vector, address >>> 0, access);
  }

  function locate(address: number, length: number, odd: number, access: Access): number {
    const start = address & addressMask;
    if (start < 0 || start > size - length || start & odd)
      throw fault(address, start & odd, access);
    return start;
  }

  function locateWrite(address: number, length: number, odd: number): number {
    const start = locate(address, length, odd, 'write');
    if (watched[start >> granuleShift] !== 0) memory.onWatchedWrite?.(start, start + length);
    return start;
  }

  return {
    fetch16: (address: number) => view.getInt16(locate(address, 2, 1, 'fetch')),
    fetch32: (address: number) => view.getInt32(locate(address, 4, 1, 'fetch')),
    load8: (address: number) => view.getInt8(locate(address, 1, 0, 'read')),
    load16: (address: number) => view.getInt16(locate(address, 2, oddBit, 'read')),
    load32: (address: number) => view.getInt32(locate(address, 4, oddBit, 'read')),
    store8: (address: number, value: number) => view.setInt8(locateWrite(address, 1, 0), value),
    store16: (address: number, value: number) =>
      view.setInt16(locateWrite(address, 2, oddBit), value),
    store32: (address: number, value: number) =>
      view.setInt32(locateWrite(address, 4, oddBit), value),
  };
}

/** Every model faults on a jump to an odd address. */
export function oddJump(address: number): never {
  throw new GuestFault(vectors.addressError, address >>> 0, 'fetch');
}
