// The indexed libraries that libgen makes (format type 1).
import { objectWith, type RelocatableObject } from '../module/object.js';
import { layout, type Layout, type RecordOf } from '../os9/layout.js';
import { ByteReader } from './byte-reader.js';
import { checkReferences } from './rof.js';
import { countSize, kindOf, readReferences } from './rof-codes.js';

const librarySync = 0x2d00d5bc;
const endOfList = 0xffffffff;

/** The formats with 16-bit and with 32-bit reference counts. */
const [narrowFormat, wideFormat] = [0x0001, 0xff01];

/** The tables follow in the order of their sizes. */
const libraryHeader = layout()
  .uint32('sync')
  .uint16('format')
  .bytes('date', 6)
  .uint16('edition')
  .uint32('nameOffset')
  .uint32('hashSize')
  .uint32('definitionsSize')
  .uint32('stringsSize')
  .uint32('psectsSize')
  .uint32('internalSize')
  .uint32('externalSize')
  .skip(4);

const definitionEntry = layout()
  .uint16('type')
  .uint32('value')
  .uint32('nameOffset')
  .uint32('nextInHash')
  .uint32('next')
  .uint32('psect');

const psectEntry = layout()
  .uint16('series')
  .uint32('storageSize')
  .uint32('dataSize')
  .uint32('remoteStorageSize')
  .uint32('remoteDataSize')
  .uint32('codeSize')
  .uint32('debugSize')
  .uint32('stackSize')
  .skip(4)
  .uint32('codeOffset')
  .uint32('localReferencesOffset')
  .uint32('remoteReferenceCount')
  .uint32('codeReferenceCount')
  .uint32('firstInternal')
  .uint32('firstExternal')
  .uint32('nameOffset')
  .uint32('firstDefinition');

/** `symbol` is a definition's index in the internal table, a string's offset in the external. */
const symbolUse = (counted: Layout<{ count: number }>) =>
  counted.uint32('referencesOffset').uint32('next').uint32('symbol');

type SymbolUse = RecordOf<ReturnType<typeof symbolUse>>;

interface Tables {
  reader: ByteReader;
  definitions: RecordOf<typeof definitionEntry>[];
  internal: SymbolUse[];
  external: SymbolUse[];
  stringAt(offset: number): string;
  /** Each entry belongs to one list, so one met twice is a loop or a cross-link. */
  visited: Set<object>;
}

export function isLibgen(content: Uint8Array): boolean {
  return content.length >= 4 && new ByteReader('', content).number(4) === librarySync;
}

export function readLibgen(file: string, content: Uint8Array): RelocatableObject[] {
  const reader = new ByteReader(file, content);
  const header = reader.record(libraryHeader);
  if (header.format !== narrowFormat && header.format !== wideFormat) {
    throw reader.damaged(`library format ${header.format} is not for the 68000`);
  }
  const table = <Fields>(entry: Layout<Fields>, size: number) =>
    reader.list(Math.floor(size / entry.size), () => reader.record(entry));
  reader.bytes(header.hashSize);
  const definitions = table(definitionEntry, header.definitionsSize);
  const strings = reader.position;
  reader.bytes(header.stringsSize);
  const psects = table(psectEntry, header.psectsSize);
  const use = symbolUse(
    header.format === wideFormat ? layout().uint32('count') : layout().uint16('count'),
  );
  const tables: Tables = {
    reader,
    definitions,
    internal: table(use, header.internalSize),
    external: table(use, header.externalSize),
    stringAt: (offset) => reader.at(strings + offset).string(),
    visited: new Set(),
  };
  return psects.map((psect) => readPsect(psect, tables));
}

function readPsect(psect: RecordOf<typeof psectEntry>, tables: Tables): RelocatableObject {
  const { reader, definitions } = tables;
  const { storageSize, remoteStorageSize, stackSize } = psect;
  const body = reader.at(psect.codeOffset);
  const local = reader.at(psect.localReferencesOffset);
  const referencesTo = (symbol: string, { referencesOffset, count }: SymbolUse) =>
    readReferences(reader.at(referencesOffset), count, symbol);
  const object = objectWith({
    name: tables.stringAt(psect.nameOffset),
    file: reader.file,
    storageSize,
    remoteStorageSize,
    stackSize,
    code: body.bytes(psect.codeSize),
    data: body.bytes(psect.dataSize),
    remoteData: body.bytes(psect.remoteDataSize),
    definitions: linkedList(tables, definitions, psect.firstDefinition).map((definition) => ({
      name: tables.stringAt(definition.nameOffset),
      kind: kindOf(reader, definition.type),
      value: definition.value | 0,
    })),
    references: [
      ...linkedList(tables, tables.internal, psect.firstInternal).flatMap((use) =>
        referencesTo(tables.stringAt(entryAt(reader, definitions, use.symbol).nameOffset), use),
      ),
      ...linkedList(tables, tables.external, psect.firstExternal).flatMap((use) =>
        referencesTo(tables.stringAt(use.symbol), use),
      ),
      ...readReferences(local, local.number(countSize(reader, psect.series))),
    ],
  });
  return checkReferences(reader, object);
}

function entryAt<Entry>(reader: ByteReader, entries: Entry[], index: number): Entry {
  if (index >= entries.length) throw reader.damaged('an index lies outside its table');
  return entries[index];
}

function linkedList<Entry extends { next: number }>(
  { reader, visited }: Tables,
  entries: Entry[],
  first: number,
): Entry[] {
  const list: Entry[] = [];
  for (let index = first; index !== endOfList; index = entries[index].next) {
    const entry = entryAt(reader, entries, index);
    if (visited.has(entry)) throw reader.damaged('a list runs in a circle');
    visited.add(entry);
    list.push(entry);
  }
  return list;
}
