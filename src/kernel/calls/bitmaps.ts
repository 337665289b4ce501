import { statusBits } from '../../cpu/flags.js';
import type { Call, CallTable } from '../call.js';

const bitsPerByte = 8;

/** Bit 0 of a map is the top bit of its first byte. */
const maskOf = (bit: number) => 0x80 >> (bit % bitsPerByte);
const byteOf = (bit: number) => Math.floor(bit / bitsPerByte);

export const bitmapCalls: CallTable = {
  F$AllBit: (call) => changeBits(call, (byte, mask) => byte | mask),
  F$DelBit: (call) => changeBits(call, (byte, mask) => byte & ~mask),

  /** Without a run that is long enough, it gives the longest one and sets the carry. */
  F$SchBit({ memory, registers }) {
    const map = memory.view(registers.a[0], Math.max(registers.a[1] - registers.a[0], 0));
    const wanted = registers.word(1);
    let best = { first: registers.word(0), count: 0 };
    let first = best.first;
    for (let bit = first; byteOf(bit) < map.length && best.count < wanted; bit++) {
      if (map[byteOf(bit)] & maskOf(bit)) first = bit + 1;
      else if (bit + 1 - first > best.count) best = { first, count: bit + 1 - first };
    }
    registers.setWord(0, best.first);
    registers.setWord(1, best.count);
    if (best.count < wanted) registers.sr |= statusBits.carry;
  },
};

function changeBits({ memory, registers }: Call, change: (byte: number, mask: number) => number) {
  const first = registers.word(0);
  for (let bit = first; bit < first + registers.word(1); bit++) {
    const address = registers.a[0] + byteOf(bit);
    memory.write8(address, change(memory.read8(address), maskOf(bit)));
  }
}
