import { FaultError, Os9Error } from '../../os9/error.js';
import { roundUp } from '../../os9/numbers.js';
import { hex } from '../../os9/text.js';
import { programCodeOffset, writeProgram, type WrapOptions } from '../wrap.js';
import { gatherAreas, type Areas } from './areas.js';
import { readElf, type ElfFile } from './elf-file.js';
import { findPointers } from './pointers.js';

/** A program module from a 68000 executable that GNU ld linked with `--emit-relocs`. */
export function programFromElf(bytes: Uint8Array, path: string, options: WrapOptions): Uint8Array {
  const elf = readElf(bytes, path);
  const areas = gatherAreas(elf);
  const { code, data } = areas;
  const entry = elf.entry - code.address;
  if (entry < 0 || entry >= code.size || entry % 2 !== 0) {
    const cure = 'define _start in a read-only section';
    throw new FaultError(`${path}: the entry point $${hex(elf.entry)} is not in the code; ${cure}`);
  }
  if (elf.relocations.length === 0 && mayHoldAddresses(areas)) throw noRelocations(elf);

  const pointers = [...findPointers(elf, areas)].sort(([one], [other]) => one - other);
  const origins = { code: code.address - programCodeOffset(options), data: data.address };
  for (const [offset, target] of pointers) {
    data.bytes.writeInt32BE((data.bytes.readUInt32BE(offset) - origins[target]) | 0, offset);
  }
  const into = (area: keyof Areas) =>
    pointers.filter(([, target]) => target === area).map(([offset]) => offset);
  return writeProgram(options, entry, {
    code: code.bytes,
    dataSize: roundUp(data.size, 2),
    initialData: { offset: 0, bytes: data.bytes },
    codePointers: into('code'),
    dataPointers: into('data'),
  });
}

/** Position-independent code has no relocations to keep, so their absence alone proves nothing. */
function mayHoldAddresses({ code, data }: Areas): boolean {
  for (let offset = 0; offset + 4 <= code.size; offset += 2) {
    const distance = code.bytes.readUInt32BE(offset) - code.address;
    if (distance >= 0 && distance <= code.size) return true;
  }
  return data.size > 0;
}

function noRelocations({ path }: ElfFile): Os9Error {
  const cure = 'link it with --emit-relocs (for gcc, -Wl,--emit-relocs) and do not strip it';
  return new Os9Error(`${path}: has no relocations; ${cure}`);
}
