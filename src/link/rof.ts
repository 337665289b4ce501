// Relocatable object files of edition 9, as r68 writes them.
import type { Reference, RelocatableObject } from '../module/object.js';
import { ByteWriter } from '../os9/byte-writer.js';
import { currentTime, packDate } from '../os9/dates.js';
import { FaultError } from '../os9/error.js';
import { layout } from '../os9/layout.js';
import { toLatin1 } from '../os9/text.js';
import { ByteReader } from './byte-reader.js';
import {
  countSize,
  kindCodes,
  kindOf,
  narrowSeries,
  readReferences,
  referenceEntry,
  referenceFlags,
  wideSeries,
} from './rof-codes.js';

const rofSync = 0xdeadface;
const noTrapEntry = 0xffffffff;
const trailerSize = 16;

/** The psect's name follows. */
const rofHeader = layout()
  .uint32('sync')
  .uint16('typeLanguage')
  .uint16('attributesRevision')
  .uint16('assemblyErrors')
  .uint16('series')
  .bytes('date', 6)
  .uint16('edition')
  .uint32('storageSize')
  .uint32('dataSize')
  .uint32('codeSize')
  .uint32('stackSize')
  .uint32('entry')
  .uint32('trapEntry')
  .uint32('remoteStorageSize')
  .uint32('remoteDataSize')
  .uint32('debugSize');

export function isRof(content: Uint8Array): boolean {
  return content.length >= 4 && new ByteReader('', content).number(4) === rofSync;
}

/** The psects of a ROF, or of several end to end, as in a plain library. */
export function readRofs(file: string, content: Uint8Array): RelocatableObject[] {
  const reader = new ByteReader(file, content);
  const objects = [];
  // Copies through a fixed block size leave padding after the last one.
  const end = content.findLastIndex((byte) => byte !== 0 && byte !== 0x1a) + 1;
  while (reader.position < end) objects.push(readRof(reader));
  return objects;
}

function readRof(reader: ByteReader): RelocatableObject {
  const { sync, assemblyErrors, series, trapEntry, ...header } = reader.record(rofHeader);
  if (sync !== rofSync) throw reader.damaged('no ROF starts here');
  const width = countSize(reader, series);
  const count = () => reader.number(width);
  const name = reader.string();
  if (assemblyErrors !== 0) {
    throw new FaultError(
      `${reader.file}: psect ${name} was assembled with errors; assemble it again`,
    );
  }
  const definitions = reader.list(count(), () => ({
    name: reader.string(),
    kind: kindOf(reader, reader.number(2)),
    value: reader.number(4) | 0,
  }));
  const code = reader.bytes(header.codeSize);
  const data = reader.bytes(header.dataSize);
  const remoteData = reader.bytes(header.remoteDataSize);
  reader.bytes(header.debugSize);
  const external = reader.list(count(), () => {
    const symbol = reader.string();
    return readReferences(reader, count(), symbol);
  });
  const references = [...external.flat(), ...readReferences(reader, count())];
  reader.bytes(Math.min(trailerSize, reader.remaining));
  return checkReferences(reader, {
    ...header,
    name,
    file: reader.file,
    trapEntry: trapEntry === noTrapEntry ? undefined : trapEntry,
    code,
    data,
    remoteData,
    definitions,
    references,
  });
}

export function checkReferences(reader: ByteReader, object: RelocatableObject): RelocatableObject {
  if (
    object.references.some(({ section, offset, size }) => offset + size > object[section].length)
  ) {
    throw reader.damaged(`a reference lies outside psect ${object.name}`);
  }
  return object;
}

/** With 16-bit counts, which every l68 reads, unless there is too much for them. */
export function writeRof(object: RelocatableObject, date = currentTime()): Uint8Array {
  const { code, data, remoteData, definitions, references, trapEntry = noTrapEntry } = object;
  const isWide = Math.max(definitions.length, references.length) > 0xffff;
  const writer = new ByteWriter();
  const count = (value: number) => writer.number(value, isWide ? 4 : 2);
  const string = (text: string) => writer.bytes(toLatin1(`${text}\0`));
  const referenceList = (list: Reference[]) => {
    count(list.length);
    for (const reference of list) {
      const { offset } = reference;
      writer.bytes(referenceEntry.encode({ flags: referenceFlags(reference), offset }));
    }
  };
  writer.bytes(
    rofHeader.encode({
      ...object,
      sync: rofSync,
      series: isWide ? wideSeries : narrowSeries,
      date: Uint8Array.of(...packDate(date), date.getUTCSeconds()),
      codeSize: code.length,
      dataSize: data.length,
      remoteDataSize: remoteData.length,
      trapEntry,
    }),
  );
  string(object.name);
  count(definitions.length);
  for (const { name, kind, value } of definitions) {
    string(name);
    writer.number(kindCodes[kind], 2);
    writer.number(value, 4);
  }
  for (const section of [code, data, remoteData]) writer.bytes(section);
  const external = bySymbol(references);
  count(external.size);
  for (const [symbol, list] of external) {
    string(symbol);
    referenceList(list);
  }
  referenceList(references.filter(({ target }) => target.section));
  writer.zeros(trailerSize);
  return writer.toBytes();
}

function bySymbol(references: readonly Reference[]): Map<string, Reference[]> {
  const groups = new Map<string, Reference[]>();
  for (const reference of references) {
    const { symbol } = reference.target;
    if (symbol === undefined) continue;
    const group = groups.get(symbol) ?? [];
    groups.set(symbol, group);
    group.push(reference);
  }
  return groups;
}
