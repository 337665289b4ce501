import { Os9Error } from '../../os9/error.js';
import { largestArea } from '../module-writer.js';
import type { ElfFile } from './elf-file.js';

const largestContent = 64 * 1024 ** 2;

/** The sections that OS-9 keeps together, at the distances that the linker gave them. */
export interface Area {
  /** Where the linker took it to be. */
  address: number;
  size: number;
  /** Up to the last byte that has a value; the rest is zeros. */
  bytes: Buffer;
}

export type Areas = Record<'code' | 'data', Area>;

/** Read-only sections make the module's code, and writable ones each process's data area. */
export function gatherAreas(elf: ElfFile): Areas {
  return { code: gather(elf, 'code'), data: gather(elf, 'data') };
}

function gather(elf: ElfFile, name: keyof Areas): Area {
  const sections = elf.sections.filter(({ area, size }) => area === name && size > 0);
  const address = sections.length > 0 ? Math.min(...sections.map((one) => one.address)) : 0;
  const lengthOf = (list: typeof sections) =>
    Math.max(0, ...list.map((section) => section.address + section.size - address));
  const filled = sections.filter((section) => section.content || name === 'code');
  const size = lengthOf(sections);
  if (lengthOf(filled) > largestContent || size > largestArea) {
    const cure = 'place them next to each other in the linker script';
    throw new Os9Error(`${elf.path}: its ${name} sections span ${size} bytes, too many; ${cure}`);
  }
  const bytes = Buffer.alloc(lengthOf(filled));
  for (const section of filled) bytes.set(section.content ?? [], section.address - address);
  return { address, size, bytes };
}
