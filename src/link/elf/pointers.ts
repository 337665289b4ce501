// OS-9 loads code anywhere, never changes it, and gives each process data somewhere else. All
// that it relocates is 32-bit pointers in the data area.
import { FaultError } from '../../os9/error.js';
import { hex } from '../../os9/text.js';
import { dataBias } from '../module-writer.js';
import type { Areas } from './areas.js';
import { damagedElf, type ElfFile, type Relocation, type Section } from './elf-file.js';

/** R_68K_32, _16 and _8 are 1 to 3; each further kind has the same three widths. */
const kinds = ['absolute', 'relative', 'tableRelative', 'tableOffset', 'relative'] as const;
const widths = [4, 2, 1];
/** R_68K_NONE, and the two that only serve the linker's garbage collection. */
const inertTypes = [0, 23, 24];

const tableSymbol = '_GLOBAL_OFFSET_TABLE_';
const mostListed = 5;

/** For each pointer's offset in the data area, the area that it points into. */
export type Pointers = Map<number, keyof Areas>;

/** Finds the pointers that the kernel must relocate, and refuses every other dependence on place. */
export function findPointers(elf: ElfFile, areas: Areas): Pointers {
  const pointers: Pointers = new Map();
  const table = elf.symbols.find(({ name }) => name === tableSymbol)?.value;
  const refused: [Relocation, string][] = [];
  for (const relocation of elf.relocations) {
    if (inertTypes.includes(relocation.type)) continue;
    const verdict = judge(relocation, elf, areas, table);
    const target = relocation.symbol.section?.area;
    if (typeof verdict === 'string') refused.push([relocation, verdict]);
    else if (verdict !== undefined && target) pointers.set(verdict, target);
  }
  if (refused.length > 0) throw refusal(elf, refused);
  return pointers;
}

/** The offset of a pointer in the data area; or why it is refused; or nothing if it holds anywhere. */
function judge(relocation: Relocation, elf: ElfFile, areas: Areas, table: number | undefined) {
  const { type, address, section, symbol } = relocation;
  const kind = kinds.at(Math.floor((type - 1) / widths.length));
  const width = widths[(type - 1) % widths.length];
  const [site, target] = [section.area ?? 'code', symbol.section?.area];
  const offsetIn = (area: keyof Areas, place: number, length: number) => {
    const offset = place - areas[area].address;
    if (offset >= 0 && offset + length <= areas[area].bytes.length) return offset;
    throw damagedElf(elf.path, `a relocation at $${hex(address)} is outside its ${area}`);
  };
  switch (kind) {
    case 'absolute': {
      const isA6Offset = width === 2 && target === 'data' && areas.data.address === -dataBias >>> 0;
      if (!target || isA6Offset) return undefined;
      if (site === 'code') return 'address in code';
      if (width !== 4) return `${8 * width}-bit address`;
      const offset = offsetIn('data', address, width);
      return offset % 2 === 0 ? offset : 'pointer at an odd address';
    }
    case 'relative':
      return site === target
        ? undefined
        : `distance from ${site} to ${target ?? 'a fixed address'}`;
    case 'tableOffset': {
      if (table === undefined) throw damagedElf(elf.path, `${tableSymbol} is missing`);
      const slot = areas[site].bytes.readIntBE(offsetIn(site, address, width), width);
      return offsetIn('data', table + slot - relocation.addend, 4);
    }
    case 'tableRelative':
      return 'distance from code to data';
    case undefined:
      return `relocation type ${type}, thread-local or dynamic`;
  }
}

function refusal(elf: ElfFile, refused: [Relocation, string][]): FaultError {
  const keyOf = ([{ symbol, addend }]: (typeof refused)[0]) =>
    symbol.name || `${symbol.value + addend}`;
  const distinct = [...new Map(refused.toReversed().map((one) => [keyOf(one), one])).values()];
  const listed = distinct
    .sort(([one], [other]) => one.address - other.address)
    .slice(0, mostListed)
    .map(([{ symbol, addend, section, address }, reason]) => {
      const name = symbol.name || nameOfPlace(elf, symbol.section, symbol.value + addend);
      return `${name} in ${nameOfPlace(elf, section, address)} (${reason})`;
    });
  const more = distinct.length > mostListed ? ` and ${distinct.length - mostListed} more` : '';
  const cure = 'C must be compiled with -msep-data';
  return new FaultError(`${elf.path}: OS-9 cannot relocate ${listed.join(', ')}${more}; ${cure}`);
}

/** The assembler refers to a static symbol by its section, so the name is looked up again. */
function nameOfPlace(elf: ElfFile, section: Section | undefined, address: number): string {
  const covers = ({ value, size }: { value: number; size: number }) =>
    value <= address && (size === 0 || address < value + size);
  const nearest = elf.symbols
    .filter((symbol) => symbol.name && symbol.section === section && covers(symbol))
    .sort((one, other) => other.value - one.value || other.size - one.size)
    .at(0);
  return nearest?.name ?? `${section?.name ?? ''}+$${hex(address - (section?.address ?? 0))}`;
}
