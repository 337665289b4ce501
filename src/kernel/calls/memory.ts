import { roundUp } from '../../os9/numbers.js';
import { fail, type Call, type CallTable } from '../call.js';
import { longSize } from '../guest-record.js';
import { anyColour, blockSize } from '../memory/allocator.js';
import { sizeOf } from '../memory/range-set.js';

const largestBlock = 0xffffffff;

export const memoryCalls: CallTable = {
  F$SRqMem: (call) => request(call, anyColour),
  F$SRqCMem: (call) => request(call, call.registers.word(1)),

  F$SRtMem({ kernel, process, registers }) {
    const [address, size] = [registers.a[2], roundUp(registers.d[0], blockSize)];
    if (size === 0) return;
    const owned = address % blockSize === 0 && process.memory.remove(address, address + size);
    if (!owned && !registers.systemState) fail('E$BPAddr');
    kernel.allocator.free(address, size);
  },

  /** Since V2.3 a data area keeps its size. */
  F$Mem({ process, registers }) {
    const size = sizeOf(process.dataArea);
    if (registers.d[0] > size) fail('E$NoRAM');
    if (registers.d[0] !== 0 && roundUp(registers.d[0], blockSize) < size) fail('E$DelSP');
    registers.d[0] = size;
    registers.a[1] = process.dataArea.end;
  },

  F$GBlkMp({ kernel, memory, registers }) {
    const blocks = kernel.allocator.areas.flatMap((area) => area.free.ranges);
    const listed = blocks
      .filter(({ start }) => start >= registers.d[0])
      .sort((one, other) => one.start - other.start)
      .flatMap((block) => [block.start, sizeOf(block)]);
    [...listed, 0].slice(0, Math.floor(registers.d[1] / longSize)).forEach((value, index) => {
      memory.write32(registers.a[0] + index * longSize, value);
    });
    const total = kernel.globals.long('D_TotRAM');
    const free = blocks.reduce((sum, block) => sum + sizeOf(block), 0);
    registers.d.set([kernel.globals.long('D_BlkSiz'), blocks.length, total, free]);
  },

  F$Trans({ kernel, registers }) {
    const toBus = registers.d[1] === 0;
    for (const area of kernel.allocator.areas) {
      const ends = [area.start, area.busAddress];
      const [from, to] = toBus ? ends : ends.reverse();
      const offset = registers.a[0] - from;
      if (offset < 0 || offset >= sizeOf(area)) continue;
      registers.d[0] = Math.min(registers.d[0], sizeOf(area) - offset);
      registers.a[0] = to + offset;
      return;
    }
    fail('E$IBA');
  },

  /** The emulated CPU notices changed code by itself, so there is never anything to flush. */
  F$CCtl() {},

  // Without memory protection, every process has access to everything.
  F$Permit() {},
  F$Protect() {},
};

/** Memory taken in system state belongs to no process. */
function request({ kernel: { allocator }, process, registers }: Call, colour: number): void {
  const wanted = { colour, forUser: !registers.systemState };
  const largest = registers.d[0] === largestBlock;
  const size = largest ? allocator.largestBlock(wanted) : roundUp(registers.d[0], blockSize);
  if (size === 0) fail(largest ? 'E$NoRAM' : 'E$Param');
  const address = allocator.reserve(size, wanted);
  if (wanted.forUser) process.memory.add(address, address + size);
  registers.d[0] = size;
  registers.a[2] = address;
}
