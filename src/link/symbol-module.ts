// The NAME.stb data module from which OS-9's debuggers take a module's symbols.
import { crcSize, storedCrc } from '../module/crc.js';
import {
  defaultPermissions,
  headerRevision,
  moduleAttributes,
  moduleHeader,
  moduleTypes,
} from '../module/header.js';
import type { Reference } from '../module/object.js';
import { sealModule } from '../module/seal.js';
import { ByteWriter } from '../os9/byte-writer.js';
import { layout } from '../os9/layout.js';
import { roundUp } from '../os9/numbers.js';
import { toLatin1 } from '../os9/text.js';
import type { Address, GlobalSymbol } from './globals.js';
import { tableSymbol } from './jump-table.js';
import type { OutputFormat } from './output-formats.js';
import type { Placement } from './placement.js';
import { kindCodes } from './rof-codes.js';

const tableFormat = 0x0100;
/** Another psect refers to the symbol or the linker made it; the jump table leads to it. */
const flags = { used: 0x2000, inJumpTable: 0x1000 };
const entriesBoundary = 16;

/** M$Symbol leads here. */
const tableHeader = layout()
  .uint16('format')
  .uint32('moduleCrc')
  .uint32('entriesOffset')
  .uint32('count');

const symbolEntry = layout().uint32('value').uint16('type').uint32('nameOffset');

interface DebugSymbol extends Required<Address> {
  name: string;
  flags: number;
}

/** The labels, with variables as the code sees them. The linker's ANSI aliases are left out. */
export function debugSymbols(
  placement: Placement,
  format: OutputFormat,
  globals: ReadonlyMap<string, GlobalSymbol>,
  moduleSize: number,
): DebugSymbol[] {
  const linkers = Object.entries(format.symbols(placement, moduleSize)).filter(([name]) =>
    name === tableSymbol ? format.holdsInitialData : !name.startsWith('_'),
  );
  const namesIn = (references: Reference[]) =>
    new Set(references.map(({ target }) => target.symbol));
  const used = namesIn(placement.placed.flatMap(({ object }) => object.references));
  const jumpedTo = namesIn(globals.get(tableSymbol)?.owner?.references ?? []);
  const flagsOf = (name: string) =>
    (used.has(name) || !globals.has(name) ? flags.used : 0) |
    (jumpedTo.has(name) ? flags.inJumpTable : 0);
  return [...new Map([...linkers, ...globals])].flatMap(([name, { section, value }]) => {
    const bias = section === 'code' ? 0 : format.dataBias;
    return section ? [{ name, section, value: value - bias, flags: flagsOf(name) }] : [];
  });
}

export function writeSymbolModule(
  name: string,
  module: Uint8Array,
  symbols: DebugSymbol[],
): Uint8Array {
  const writer = new ByteWriter();
  const string = (text: string) => writer.bytes(toLatin1(`${text}\0`));
  writer.zeros(moduleHeader.size);
  string(`${name}.stb`);
  writer.alignTo(2);
  const symbolOffset = writer.length;
  const entriesOffset = roundUp(symbolOffset + tableHeader.size, entriesBoundary);
  const [moduleCrc, count] = [storedCrc(module), symbols.length];
  writer.bytes(tableHeader.encode({ format: tableFormat, moduleCrc, entriesOffset, count }));
  writer.alignTo(entriesBoundary);
  const sorted = symbols.toSorted((one, other) => one.value - other.value);
  let nameOffset = entriesOffset + count * symbolEntry.size;
  for (const symbol of sorted) {
    const type = kindCodes[symbol.section] | symbol.flags;
    writer.bytes(symbolEntry.encode({ value: symbol.value, type, nameOffset }));
    nameOffset += symbol.name.length + 1;
  }
  for (const symbol of sorted) string(symbol.name);
  writer.alignTo(2);
  writer.zeros(1 + crcSize);
  const bytes = writer.toBytes();
  const { group, user, edition } = moduleHeader.read(module);
  moduleHeader.write(bytes, {
    systemRevision: headerRevision,
    group,
    user,
    nameOffset: moduleHeader.size,
    permissions: defaultPermissions,
    type: moduleTypes.Data,
    attributes: moduleAttributes.ReEnt,
    revision: 1,
    edition,
    symbolOffset,
  });
  return sealModule(bytes);
}
