import type { Machine } from '../machine/machine.js';
import { bootKernel } from './boot.js';
import { IoManager } from './io/io-manager.js';

/** Hands a machine whose boot ROM has entered `builtin:kernel` to the built-in kernel. */
export function startKernel(machine: Machine): void {
  bootKernel(machine, { createIo: (kernel) => new IoManager(kernel) });
}
