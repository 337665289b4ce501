// Motorola S-records: "S", the kind, then in hex a count, an address, data and a checksum.
import { FaultError, Os9Error } from '../os9/error.js';
import { decodeLines, detectEncoding } from '../os9/text-file.js';
import { fromLatin1, hex, toLatin1 } from '../os9/text.js';

/** Bytes that belong at `address`. */
export interface Block {
  address: number;
  bytes: Uint8Array;
}

export interface DataRecord extends Block {
  kind: number;
  line: number;
}

export interface SRecords {
  header: string;
  /** In the order of their addresses. */
  records: DataRecord[];
  /** From the end record, if there is one. */
  entry?: number;
}

export interface SRecordOptions {
  address?: number;
  entry?: number;
  header?: string;
  /** 1, 2 or 3; by default the first that can hold the addresses. */
  kind?: number;
  bytesPerRecord?: number;
}

/** By kind. S4 is reserved. */
const addressSizes = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];
const dataKinds = [1, 2, 3];
const countKinds = [5, 6];
const headerKind = 0;
const endKindFor = (dataKind: number) => 10 - dataKind;
const largestCount = 0xff;

/** What an erased ROM holds. */
export const erased = 0xff;
const largestSpan = 256 * 1024 ** 2;

export function looksLikeSRecords(bytes: Uint8Array): boolean {
  const first = decodeLines(bytes.subarray(0, 0x400)).find((line) => line.trim() !== '');
  return /^\s*S\d[\da-f]{8}/i.test(first ?? '');
}

/** Throws a FaultError for the first faulty line. */
export function parseSRecords(text: Uint8Array, file: string): SRecords {
  const parsed: SRecords = { header: '', records: [] };
  let sinceHeader = 0;
  decodeLines(text).forEach((source, index) => {
    if (source.trim() === '') return;
    const record = parseRecord(source.trim(), index + 1, file);
    if (dataKinds.includes(record.kind)) {
      sinceHeader++;
      if (record.bytes.length > 0) parsed.records.push(record);
    } else if (record.kind === headerKind) {
      parsed.header ||= fromLatin1(record.bytes);
      sinceHeader = 0;
    } else if (!countKinds.includes(record.kind)) parsed.entry = record.address;
    else if (record.address !== sinceHeader) {
      const fault = `it counts ${record.address} data records, and there are ${sinceHeader}`;
      throw new FaultError(`${file}:${record.line}: ${fault}`);
    }
  });
  parsed.records.sort((one, other) => one.address - other.address);
  return parsed;
}

function parseRecord(source: string, line: number, file: string): DataRecord {
  const fault = (cause: string) => new FaultError(`${file}:${line}: ${cause}`);
  if (!/^S\d[\da-f]+$/i.test(source)) throw fault('not an S-record');
  const kind = Number(source[1]);
  const addressSize = addressSizes[kind];
  if (addressSize === undefined) throw fault(`S${kind} records are reserved and have no meaning`);
  const body = Buffer.from(source.slice(2), 'hex');
  if (source.length % 2 === 1 || body[0] !== body.length - 1 || body[0] <= addressSize) {
    throw fault('the record is not as long as its count and kind say');
  }
  const [stored, computed] = [body[body.length - 1], checksum(body.subarray(0, -1))];
  if (stored !== computed) {
    throw fault(`bad checksum: the record has $${hex(stored, 2)} and sums to $${hex(computed, 2)}`);
  }
  const bytes = body.subarray(1 + addressSize, -1);
  return { kind, line, address: body.readUIntBE(1, addressSize), bytes };
}

function checksum(bytes: Uint8Array): number {
  return ~bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

/** Joins records into blocks, filling each gap of up to `widestGap` bytes. */
export function joinRecords(
  records: DataRecord[],
  file: string,
  { widestGap = Infinity, fill = erased } = {},
): Block[] {
  const groups: { address: number; end: number; members: DataRecord[] }[] = [];
  for (const record of records) {
    const { address, bytes } = record;
    const last = groups.at(-1);
    if (last && address - last.end <= widestGap) {
      last.members.push(record);
      last.end = Math.max(last.end, address + bytes.length);
    } else groups.push({ address, end: address + bytes.length, members: [record] });
  }
  if (groups.reduce((span, { address, end }) => span + end - address, 0) > largestSpan) {
    const range = `$${hex(groups[0].address)} to $${hex(groups[groups.length - 1].end - 1)}`;
    throw new Os9Error(`${file}: ${range} is over the limit of ${largestSpan / 1024 ** 2} MiB`);
  }
  return groups.map(({ address, end, members }) => {
    const block = { address, bytes: new Uint8Array(end - address).fill(fill) };
    for (const record of members) block.bytes.set(record.bytes, record.address - address);
    const overwritten = members.find((record) => !isHeldBy(block, record));
    if (!overwritten) return block;
    const fault = `another record gives other data for the bytes at $${hex(overwritten.address)}`;
    throw new FaultError(`${file}:${overwritten.line}: ${fault}`);
  });
}

function partOf(block: Block, { address, bytes }: DataRecord): Uint8Array {
  return block.bytes.subarray(address - block.address, address - block.address + bytes.length);
}

function isHeldBy(block: Block, record: DataRecord): boolean {
  return Buffer.compare(partOf(block, record), record.bytes) === 0;
}

/** `text` with `block` changed to `bytes`, in just the records that differ. */
export function patchSRecords(
  text: Uint8Array,
  block: Block,
  bytes: Uint8Array,
  file: string,
): Uint8Array {
  const { address } = block;
  const lines = fromLatin1(text).split(/(?<=\n|\r(?!\r?\n))/);
  const reached = Uint8Array.from(block.bytes);
  for (const record of parseSRecords(text, file).records) {
    const isInside = record.address >= address && record.address < address + reached.length;
    if (!isInside || isHeldBy({ address, bytes }, record)) continue;
    const patched = { ...record, bytes: partOf({ address, bytes }, record) };
    reached.set(patched.bytes, record.address - address);
    lines[record.line - 1] &&= lines[record.line - 1].replace(
      /S[\da-f]+/i,
      formatRecord(record.kind, patched),
    );
  }
  if (detectEncoding(text).startsWith('utf-16') || Buffer.compare(reached, bytes) !== 0) {
    throw new Os9Error(`${file}: cannot be changed in place; use exbin, fixmod and binex in turn`);
  }
  return toLatin1(lines.join(''));
}

/** A header record, the data and an end record. */
export function formatSRecords(bytes: Uint8Array, options: SRecordOptions = {}): string[] {
  const { address = 0, entry = 0, header = '', bytesPerRecord = 32 } = options;
  const highest = Math.max(address + bytes.length - 1, entry);
  const holds = (kind: number) => highest < 0x100 ** (kind + 1);
  const kind = options.kind ?? dataKinds.find(holds) ?? 3;
  if (!holds(kind)) {
    const cure = holds(3) ? '; choose a higher type, or none' : '';
    throw new Os9Error(
      `S${kind} records cannot hold address $${highest.toString(16).toUpperCase()}${cure}`,
    );
  }
  if (bytesPerRecord < 1) throw new Os9Error('a record holds at least 1 byte');
  const lines = [formatRecord(headerKind, { address: 0, bytes: Buffer.from(header) })];
  for (let at = 0; at < bytes.length; at += bytesPerRecord) {
    const block = { address: address + at, bytes: bytes.subarray(at, at + bytesPerRecord) };
    lines.push(formatRecord(kind, block));
  }
  return [...lines, formatRecord(endKindFor(kind), { address: entry, bytes: new Uint8Array() })];
}

function formatRecord(kind: number, { address, bytes }: Block): string {
  const addressSize = addressSizes[kind] ?? 0;
  const count = addressSize + bytes.length + 1;
  if (count > largestCount) {
    throw new Os9Error(`an S${kind} record holds at most ${largestCount - addressSize - 1} bytes`);
  }
  const body = Buffer.allocUnsafe(1 + count);
  body[0] = count;
  body.writeUIntBE(address, 1, addressSize);
  body.set(bytes, 1 + addressSize);
  body[count] = checksum(body.subarray(0, count));
  return `S${kind}${body.toString('hex').toUpperCase()}`;
}
