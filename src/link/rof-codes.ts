// How ROFs and libraries encode symbols and references.
import type { Definition, FieldSize, Reference, Section, Target } from '../module/object.js';
import { layout } from '../os9/layout.js';
import type { ByteReader } from './byte-reader.js';

/** The series of a ROF whose counts have 16 bits, and of one whose counts have 32. */
export const narrowSeries = 0x0009;
export const wideSeries = 0x00f9;

export const kindCodes: Record<Definition['kind'], number> = {
  storage: 0x000,
  data: 0x001,
  remoteStorage: 0x002,
  remoteData: 0x003,
  code: 0x004,
  set: 0x005,
  equ: 0x006,
  common: 0x100,
  remoteCommon: 0x102,
};

const kinds = new Map(
  Object.entries(kindCodes).map(([kind, code]) => [code, kind as Definition['kind']]),
);

export const referenceEntry = layout().uint16('flags').uint32('offset');

const flagBits = {
  target: 0x07,
  size: 0x18,
  code: 0x20,
  negative: 0x40,
  relative: 0x80,
  remote: 0x200,
};
const sizeCodes: Record<FieldSize, number> = { 1: 0x08, 2: 0x10, 4: 0x18 };

/** The width in bytes of the counts in a ROF of this series. */
export function countSize(reader: ByteReader, series: number): number {
  if (series === narrowSeries) return 2;
  if (series === wideSeries) return 4;
  throw reader.damaged(`ROF series ${series} is not for the 68000`);
}

export function kindOf(reader: ByteReader, code: number): Definition['kind'] {
  // C++ marks initialised variables as common; they are plain definitions all the same.
  const kind = kinds.get(code) ?? kinds.get(code & ~kindCodes.common);
  if (!kind) throw reader.damaged(`a symbol has the unknown type ${code}`);
  return kind;
}

/** Reads `count` references to `symbol`, or without one to the psect's own sections. */
export function readReferences(reader: ByteReader, count: number, symbol?: string): Reference[] {
  return reader.list(count, () => {
    const { flags, offset } = reader.record(referenceEntry);
    const size = ([1, 2, 4] as const).find((each) => sizeCodes[each] === (flags & flagBits.size));
    if (!size) throw reader.damaged('a reference has no size');
    const inData = flags & flagBits.remote ? 'remoteData' : 'data';
    return {
      section: flags & flagBits.code ? 'code' : inData,
      offset,
      size,
      target: symbol === undefined ? localTarget(reader, flags) : { symbol },
      negative: (flags & flagBits.negative) !== 0,
      relative: (flags & flagBits.relative) !== 0,
    };
  });
}

function localTarget(reader: ByteReader, flags: number): Target {
  const code = flags & flagBits.target;
  if (code > kindCodes.code) throw reader.damaged('a reference leads to no section');
  return { section: kindOf(reader, code) as Section };
}

export function referenceFlags({ section, size, target, negative, relative }: Reference): number {
  return (
    (target.section ? kindCodes[target.section] : 0) |
    sizeCodes[size] |
    { code: flagBits.code, data: 0, remoteData: flagBits.remote }[section] |
    (negative ? flagBits.negative : 0) |
    (relative ? flagBits.relative : 0)
  );
}
