import { Os9Error } from '../../os9/error.js';
import { layout } from '../../os9/layout.js';

/** Before each track's sector IDs, its optional maps, and one record for each sector. */
const trackLayout = layout()
  .uint8('mode')
  .uint8('cylinder')
  .uint8('headAndFlags')
  .uint8('sectorCount')
  .uint8('sizeCode');

const endOfComment = 0x1a;
const mostTracks = 2 * 256;
const largestMode = 9;
const largestSizeCode = 6;
/** The size code that says that a table of sizes follows the maps. */
const sizesInTable = 0xff;
const headMask = 0x01;
const mapFlags = [0x80, 0x40]; // cylinder map, head map

/** A record's type is 0 for no data, or 1 plus these. */
const recordFlags = { compressed: 1, deletedMark: 2, dataError: 4 };
const largestRecordType = 8;

export interface ImdSector {
  id: number;
  size: number;
  /** Where the record lies in the file. */
  offset: number;
  record: Uint8Array;
  /** What has been written to the sector since. */
  written?: Uint8Array;
}

export interface ImdTrack {
  cylinder: number;
  head: number;
  sectors: ImdSector[];
}

export interface ImdFile {
  bytes: Uint8Array;
  tracks: ImdTrack[];
  /** Where the file stops making sense, if it does. The tracks before that are good. */
  damagedAt?: number;
}

export function parseImd(bytes: Uint8Array, name: string): ImdFile {
  const tracks: ImdTrack[] = [];
  let offset = bytes.indexOf(endOfComment) + 1;
  if (offset === 0) throw new Os9Error(`${name}: the ImageDisk header has no end`);
  while (offset < bytes.length) {
    const parsed = tracks.length < mostTracks && parseTrack(bytes, offset);
    if (!parsed) return { bytes, tracks, damagedAt: offset };
    tracks.push(parsed.track);
    offset = parsed.end;
  }
  return { bytes, tracks };
}

function parseTrack(bytes: Uint8Array, start: number) {
  const ids = start + trackLayout.size;
  if (ids > bytes.length) return undefined;
  const { mode, cylinder, headAndFlags, sectorCount, sizeCode } = trackLayout.read(bytes, start);
  const hasTable = sizeCode === sizesInTable;
  if (mode > largestMode || (sizeCode > largestSizeCode && !hasTable)) return undefined;
  const table = ids + sectorCount * (1 + mapFlags.filter((flag) => headAndFlags & flag).length);
  let offset = table + (hasTable ? 2 * sectorCount : 0);
  const sectors: ImdSector[] = [];
  for (let index = 0; index < sectorCount; index++) {
    const entry = table + 2 * index;
    const size = hasTable ? bytes[entry] | (bytes[entry + 1] << 8) : 128 << sizeCode;
    const type = bytes[offset];
    const end = offset + 1 + (type === 0 ? 0 : has(type, recordFlags.compressed) ? 1 : size);
    if (end > bytes.length || type > largestRecordType || size === 0) return undefined;
    sectors.push({ id: bytes[ids + index], size, offset, record: bytes.subarray(offset, end) });
    offset = end;
  }
  return { track: { cylinder, head: headAndFlags & headMask, sectors }, end: offset };
}

function has(type: number, flag: number): boolean {
  return type !== 0 && ((type - 1) & flag) !== 0;
}

/** Why the sector's content cannot be trusted, if so. */
export function faultOf({ record, written }: ImdSector): string | undefined {
  if (written) return undefined;
  if (record[0] === 0) return 'could not be read when the disk was imaged';
  const hadError = has(record[0], recordFlags.dataError);
  return hadError ? 'had a data error when the disk was imaged' : undefined;
}

export function contentOf({ record, size, written }: ImdSector): Uint8Array {
  if (written) return written;
  const isStored = record[0] !== 0 && !has(record[0], recordFlags.compressed);
  return isStored ? record.subarray(1) : new Uint8Array(size).fill(record[1] ?? 0);
}

/** The file with new records for the sectors that changed; every other byte stays. */
export function encodeImd({ bytes, tracks }: ImdFile): Uint8Array {
  const pieces: Uint8Array[] = [];
  let copied = 0;
  for (const { written, ...old } of tracks.flatMap((track) => track.sectors)) {
    if (!written || (!faultOf(old) && Buffer.compare(written, contentOf(old)) === 0)) continue;
    pieces.push(bytes.subarray(copied, old.offset), ...encodeRecord(written, old.record[0]));
    copied = old.offset + old.record.length;
  }
  return Buffer.concat([...pieces, bytes.subarray(copied)]);
}

function encodeRecord(content: Uint8Array, oldType: number): Uint8Array[] {
  const type = 1 + (has(oldType, recordFlags.deletedMark) ? recordFlags.deletedMark : 0);
  return content.every((byte) => byte === content[0])
    ? [Uint8Array.of(type + recordFlags.compressed, content[0])]
    : [Uint8Array.of(type), content];
}
