import { layout, type RecordOf } from '../os9/layout.js';

/** As many as DD_TOT can count. */
export const mostSectors = 0xffffff;

/** LSN 0. The fields from DD_SYNC on are zero on 6809 and early 68K volumes. */
export const identificationLayout = layout()
  .uint24('totalSectors') // DD_TOT
  .uint8('trackSize') // DD_TKS
  .uint16('bitmapBytes') // DD_MAP
  .uint16('clusterSize') // DD_BIT
  .uint24('rootSector') // DD_DIR
  .uint8('group') // DD_OWN
  .uint8('user')
  .uint8('attributes') // DD_ATT
  .uint16('diskId') // DD_DSK
  .uint8('format') // DD_FMT
  .uint16('sectorsPerTrack') // DD_SPT
  .skip(2) // DD_RES
  .uint24('bootSector') // DD_BT
  .uint16('bootSize') // DD_BSZ
  .bytes('created', 5) // DD_DAT
  .bytes('name', 32) // DD_NAM
  .bytes('options', 32) // DD_OPT
  .at(0x60)
  .uint32('sync') // DD_SYNC
  .uint32('bitmapSector') // DD_MapLSN
  .uint16('sectorSize') // DD_LSNSize
  .uint16('version'); // DD_VersID

export type Identification = RecordOf<typeof identificationLayout>;

/** "Cruz" in DD_SYNC: the fields after it are in use. */
export const syncCode = 0x4372757a;
export const smallestSectorSize = 256;
export const largestSectorSize = 32768;

/** LSN 0 with `sectorSize` and `bitmapSector` filled in where the volume is too old to say. */
export function readIdentification(sector: Uint8Array): Identification {
  const stored = identificationLayout.read(sector);
  const extended = stored.sync === syncCode;
  return {
    ...stored,
    sectorSize: (extended && stored.sectorSize) || smallestSectorSize,
    bitmapSector: (extended && stored.bitmapSector) || 1,
  };
}

/** What bit 0 of DD_FMT says. */
export function sidesOf(volume: Identification): number {
  return (volume.format & 1) + 1;
}

/** As DD_BIT and DD_LSNSize must be. */
export function isPowerOfTwo(value: number): boolean {
  return value > 0 && value < 2 ** 32 && (value & (value - 1)) === 0;
}
