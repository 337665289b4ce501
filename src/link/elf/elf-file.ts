import { Os9Error } from '../../os9/error.js';
import { layout, type RecordOf } from '../../os9/layout.js';
import { fromLatin1 } from '../../os9/text.js';

const fileHeader = layout()
  .uint32('magic') // EI_MAG
  .at(16)
  .uint16('type') // e_type
  .uint16('machine') // e_machine
  .skip(4) // e_version
  .uint32('entry') // e_entry
  .skip(4) // e_phoff
  .uint32('sectionsOffset') // e_shoff
  .skip(12) // e_flags, e_ehsize, e_phentsize, e_phnum, e_shentsize
  .uint16('sectionCount') // e_shnum
  .uint16('namesSection'); // e_shstrndx

const sectionHeader = layout()
  .uint32('nameOffset') // sh_name
  .uint32('type') // sh_type
  .uint32('flags') // sh_flags
  .uint32('address') // sh_addr
  .uint32('offset') // sh_offset
  .uint32('size') // sh_size
  .uint32('link') // sh_link
  .uint32('info') // sh_info
  .skip(8); // sh_addralign, sh_entsize

const symbolEntry = layout()
  .uint32('nameOffset') // st_name
  .uint32('value') // st_value
  .uint32('size') // st_size
  .skip(2) // st_info, st_other
  .uint16('sectionIndex'); // st_shndx

const relocationEntry = layout()
  .uint32('address') // r_offset
  .uint24('symbolIndex') // r_info
  .uint8('type')
  .uint32('addend'); // r_addend

const elfMagic = 0x7f454c46;
const m68kMachine = 4;
const fileTypes = { relocatable: 1, executable: 2 };
const sectionTypes = { symbols: 2, relocations: 4, dynamic: 6, note: 7, noBits: 8 };
const sectionFlags = { write: 1, allocate: 2 };
const longestName = 1024;

export interface Section {
  name: string;
  address: number;
  size: number;
  /** Where OS-9 keeps it. One that takes no memory, such as debug information, has no area. */
  area?: 'code' | 'data';
  /** Absent where it is all zeros, as .bss is. */
  content?: Uint8Array;
}

interface ElfSymbol {
  /** Empty for the symbol that stands for a section. */
  name: string;
  value: number;
  size: number;
  /** Absent for a constant, and for a weak symbol that nothing defines. */
  section?: Section;
}

export interface Relocation {
  section: Section;
  address: number;
  type: number;
  symbol: ElfSymbol;
  addend: number;
}

export interface ElfFile {
  /** What messages call it. */
  path: string;
  entry: number;
  sections: Section[];
  symbols: ElfSymbol[];
  /** Those of the sections that take memory. The linker has already applied them. */
  relocations: Relocation[];
}

type SectionHeader = RecordOf<typeof sectionHeader>;

export function isElf(bytes: Uint8Array): boolean {
  return bytes.length >= fileHeader.size && fileHeader.read(bytes).magic === elfMagic;
}

export function damagedElf(path: string, what: string): Os9Error {
  return new Os9Error(`${path}: damaged ELF file: ${what}`);
}

/** Reads a statically linked 68000 executable. */
export function readElf(bytes: Uint8Array, path: string): ElfFile {
  const { entry, sectionsOffset, sectionCount, namesSection } = readFileHeader(bytes, path);
  const part = ({ offset, size }: { offset: number; size: number }) => {
    if (offset + size > bytes.length) throw damagedElf(path, 'it is cut off');
    return bytes.subarray(offset, offset + size);
  };
  const item = <Item>(items: Item[], index: number) => {
    if (index >= items.length) throw damagedElf(path, `an index (${index}) leads nowhere`);
    return items[index];
  };
  const table = part({ offset: sectionsOffset, size: sectionCount * sectionHeader.size });
  const headers = recordsOf(sectionHeader, table);
  const ofType = (type: number) => headers.filter((header) => header.type === type);
  if (ofType(sectionTypes.dynamic).length > 0) throw notStatic(path);

  const sectionNames = part(item(headers, namesSection));
  const sections = headers.map((header): Section => {
    const [{ address, size }, area] = [header, areaOf(header)];
    const content = area && header.type !== sectionTypes.noBits ? part(header) : undefined;
    return { name: nameAt(sectionNames, header.nameOffset), address, size, area, content };
  });
  const symbols = ofType(sectionTypes.symbols)
    .slice(0, 1)
    .flatMap((header) => {
      const names = part(item(headers, header.link));
      return recordsOf(symbolEntry, part(header)).map(
        ({ nameOffset, value, size, sectionIndex }) => {
          const section = sections.at(sectionIndex)?.area && sections[sectionIndex];
          return { name: nameAt(names, nameOffset), value, size, section };
        },
      );
    });
  const tables = ofType(sectionTypes.relocations).filter(({ info }) => item(sections, info).area);
  if (tables.reduce((sum, { size }) => sum + size, 0) > bytes.length) {
    throw damagedElf(path, 'its relocations are larger than the file');
  }
  const relocations = tables.flatMap((header) =>
    recordsOf(relocationEntry, part(header)).map(({ address, type, symbolIndex, addend }) => {
      const [section, symbol] = [sections[header.info], item(symbols, symbolIndex)];
      return { section, address, type, symbol, addend: addend | 0 };
    }),
  );
  return { path, entry, sections, symbols, relocations };
}

function readFileHeader(bytes: Uint8Array, path: string): RecordOf<typeof fileHeader> {
  if (!isElf(bytes)) throw new Os9Error(`${path}: is not an ELF file`);
  const header = fileHeader.read(bytes);
  if (header.machine !== m68kMachine) {
    throw new Os9Error(`${path}: is for another processor; compile it with m68k-linux-gnu-gcc`);
  }
  if (header.type === fileTypes.relocatable) {
    throw new Os9Error(`${path}: is an ELF object; link it first, with ld --emit-relocs`);
  }
  if (header.type !== fileTypes.executable) throw notStatic(path);
  return header;
}

function notStatic(path: string): Os9Error {
  return new Os9Error(`${path}: is linked dynamically; link it with -static -nostdlib`);
}

function areaOf({ type, flags }: SectionHeader): Section['area'] {
  if (!(flags & sectionFlags.allocate) || type === sectionTypes.note) return undefined;
  return flags & sectionFlags.write ? 'data' : 'code';
}

function recordsOf<Fields>(
  record: { size: number; read(bytes: Uint8Array, offset: number): Fields },
  table: Uint8Array,
): Fields[] {
  const length = Math.floor(table.length / record.size);
  return Array.from({ length }, (_, index) => record.read(table, index * record.size));
}

function nameAt(names: Uint8Array, offset: number): string {
  const rest = names.subarray(offset, offset + longestName);
  return fromLatin1(rest.subarray(0, rest.includes(0) ? rest.indexOf(0) : rest.length));
}
