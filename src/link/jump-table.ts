import { fitsField, objectWith, type Reference, type RelocatableObject } from '../module/object.js';
import { ByteWriter } from '../os9/byte-writer.js';
import type { Address } from './globals.js';
import type { PlacedObject, Placement } from './placement.js';

export const tableSymbol = '_jmptbl';
const jumpAbsolute = 0x4ef9;
const entrySize = 6;
const addressInEntry = 2;

/** The a6-relative instruction that stands in for a PC-relative one, and what part of the entry it takes. */
function replacement(opcode: number): { opcode: number; part: number } | undefined {
  const isLea = (opcode & 0xf1ff) === 0x41fa;
  if (isLea) return { opcode: 0x206e | (opcode & 0x0e00), part: addressInEntry }; // movea.l
  if (opcode === 0x487a) return { opcode: 0x2f2e, part: addressInEntry }; // pea: move.l to -(sp)
  if (opcode === 0x6100 || opcode === 0x4eba) return { opcode: 0x4eae, part: 0 }; // bsr, jsr
  if (opcode === 0x6000 || opcode === 0x4efa) return { opcode: 0x4eee, part: 0 }; // bra, jmp
  return undefined;
}

/**
 * The objects with their out-of-reach calls and `lea`s sent through a table of jumps, which is
 * one more psect of initialised data. No code moves, so what reached before still does.
 */
export function withJumpTable(
  { placed }: Placement,
  globals: ReadonlyMap<string, Address>,
): RelocatableObject[] {
  const table = new JumpTable();
  const objects = placed.map((each) => redirect(each, globals, table));
  return table.isEmpty ? objects : [...objects, table.toObject()];
}

function redirect(
  { object, starts }: PlacedObject,
  globals: ReadonlyMap<string, Address>,
  table: JumpTable,
): RelocatableObject {
  const code = Uint8Array.from(object.code);
  const words = new DataView(code.buffer);
  const references = object.references.map((reference): Reference => {
    const { section, offset, size, relative, negative, target } = reference;
    if (section !== 'code' || size !== 2 || !relative || negative || offset < 2) return reference;
    const destination = target.symbol === undefined ? undefined : globals.get(target.symbol);
    const instead = replacement(words.getUint16(offset - 2));
    if (target.symbol === undefined || destination?.section !== 'code' || !instead)
      return reference;
    const addend = words.getInt16(offset);
    if (fitsField(destination.value + addend - starts.code - offset, 2, true)) return reference;
    words.setUint16(offset - 2, instead.opcode);
    words.setUint16(offset, table.entryFor(target.symbol, addend) + instead.part);
    return { ...reference, relative: false, target: { symbol: tableSymbol } };
  });
  return { ...object, code, references };
}

class JumpTable {
  private readonly data = new ByteWriter();
  private readonly references: Reference[] = [];
  private readonly entries = new Map<string, number>();

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  entryFor(symbol: string, addend: number): number {
    const key = `${symbol} ${addend}`;
    const entry = this.entries.get(key) ?? this.entries.size * entrySize;
    if (this.entries.has(key)) return entry;
    this.entries.set(key, entry);
    this.data.number(jumpAbsolute, 2);
    this.data.number(addend, 4);
    const field = { section: 'data', offset: entry + addressInEntry, size: 4 } as const;
    this.references.push({ ...field, target: { symbol }, negative: false, relative: false });
    return entry;
  }

  toObject(): RelocatableObject {
    return objectWith({
      name: 'jumptable',
      file: '(the linker)',
      data: this.data.toBytes(),
      definitions: [{ name: tableSymbol, kind: 'data', value: 0 }],
      references: this.references,
    });
  }
}
