import { programHeader } from '../../module/header.js';
import { fail } from '../call.js';
import type { GuestMemory } from '../guest-memory.js';
import { longSize, wordSize } from '../guest-record.js';
import type { LoadedModule } from './module-directory.js';

/** Copies a module's initialised data to `address` and relocates the pointers in it. */
export function initialiseStorage(
  memory: GuestMemory,
  module: LoadedModule,
  address: number,
  size: number,
): void {
  const { initialDataOffset, referencesOffset } = programHeader.read(module.bytes);
  const inStorage = (offset: number, length: number) =>
    offset + length <= size ? address + offset : fail('E$BMID');
  if (initialDataOffset !== 0) {
    const table = module.address + initialDataOffset;
    const [offset, length] = [memory.read32(table), memory.read32(table + longSize)];
    memory.write(inStorage(offset, length), memory.view(table + 2 * longSize, length));
  }
  if (referencesOffset === 0) return;
  let next = module.address + referencesOffset;
  const nextWord = () => memory.read16((next += wordSize) - wordSize);
  // Pointers to code, then pointers to data; each list is runs of offsets that share a high word.
  for (const base of [module.address, address]) {
    for (let high = nextWord(), count = nextWord(); count > 0;) {
      const pointer = inStorage(high * 0x10000 + nextWord(), longSize);
      memory.write32(pointer, memory.read32(pointer) + base);
      if (--count === 0) [high, count] = [nextWord(), nextWord()];
    }
  }
}
