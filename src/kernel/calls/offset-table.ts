import type { GuestMemory } from '../guest-memory.js';

const entrySize = 4;
const endOfTable = 0xffff;

/** The tables of F$STrap and F$SSvc: a code, then an offset from the entry's end (0: none). */
export function* offsetTable(memory: GuestMemory, address: number) {
  for (let entry = address; memory.read16(entry) !== endOfTable; entry += entrySize) {
    const offset = (memory.read32(entry) << 16) >> 16;
    const routine = offset === 0 ? undefined : entry + entrySize + offset;
    yield { code: memory.read16(entry), routine };
  }
}
