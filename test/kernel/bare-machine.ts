import { IoManager } from '../../src/kernel/io/io-manager.js';
import { startProgram } from '../../src/kernel/start-program.js';
import { Machine } from '../../src/machine/machine.js';

/** A kernel with no devices, about to run `modules` when its machine runs. */
export function startBare(modules, model = '68000') {
  const machine = new Machine({ model, ramSize: 1 << 20, date: new Date(0) });
  const options = { createIo: (kernel) => new IoManager(kernel) };
  const request = { modules, args: [], environment: [], prepare: () => [] };
  return startProgram(machine, options, request);
}
