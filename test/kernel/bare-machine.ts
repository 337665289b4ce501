import { IoManager } from '../../src/kernel/io/io-manager.js';
import { startProgram } from '../../src/kernel/start-program.js';
import { Machine } from '../../src/machine/machine.js';

/** A kernel with no devices, about to run `modules` when its machine runs. */
export function startBare(modules, request = {}) {
  const machine = new Machine({ model: '68000', ramSize: 1 << 20, date: new Date(0) });
  const options = { createIo: (kernel) => new IoManager(kernel) };
  const defaults = { modules, args: [], environment: [], prepare: () => [] };
  return startProgram(machine, options, { ...defaults, ...request });
}
