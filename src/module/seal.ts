import { writeCrc } from './crc.js';
import { generation68k } from './generations.js';

/** Makes `module` valid as it stands, by writing its sync word, size, parity and CRC in place. */
export function sealModule(module: Uint8Array, generation = generation68k): Uint8Array {
  generation.write(module, { sync: generation.sync, size: module.length });
  generation.write(module, { parity: generation.computeParity(module) });
  writeCrc(module);
  return module;
}
