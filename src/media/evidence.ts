import { layout } from '../os9/layout.js';
import { peek, type Device } from './device.js';
import { isPowerOfTwo, largestSectorSize, readIdentification, sidesOf } from './identification.js';
import { smallestSectorSize, syncCode, type Identification } from './identification.js';
import type { Reading } from './layer.js';

// Just enough of a file descriptor and a directory entry to know one at sight.
const descriptorSigns = layout()
  .uint8('attributes') // FD_ATT
  .at(0x08)
  .uint8('links') // FD_LNK
  .uint32('size') // FD_SIZ
  .at(0x10)
  .uint24('firstSector') // FD_SEG
  .uint16('firstLength');
const entrySigns = layout().uint16('nameStart').at(0x1d).uint24('descriptor');

const directoryBit = 0x80;
/** The first two bytes of the names `..` and `.`. */
const dotNames = [0x2eae, 0xae00];

/** What each sign is worth. Only what lies beyond LSN 0 tells one form from another. */
const points = {
  syncCode: 20,
  bitmapFits: 20,
  rootHasDots: 40,
  rootIsDirectory: 5,
  entryLeadsNowhere: -3,
  sidesAgree: 2,
  lengthAgrees: 1,
};

export interface Evidence {
  volume: Identification;
  score: number;
  /** LSN 0 is that of a volume, though the rest may be damaged. */
  likely: boolean;
  /** LSN 0 leads to a root directory, which chance does not bring about. */
  certain: boolean;
}

/** How well a volume that starts at the first byte of `reading` holds together. */
export function weigh({ device, sides }: Reading): Evidence {
  const volume = readIdentification(peek(device, 0, smallestSectorSize));
  const { totalSectors, sectorSize, clusterSize, bitmapBytes, rootSector } = volume;
  const root = readRoot(device, volume);
  const signs = {
    syncCode: volume.sync === syncCode,
    bitmapFits: bitmapFits(totalSectors, clusterSize, bitmapBytes) && rootSector < totalSectors,
    rootHasDots: root.hasDots,
    rootIsDirectory: root.isDirectory,
    entryLeadsNowhere: root.strayEntries,
    sidesAgree: sides === sidesOf(volume),
    lengthAgrees: device.size === totalSectors * sectorSize,
  };
  const names = Object.keys(points) as (keyof typeof points)[];
  return {
    volume,
    score: names.reduce((sum, name) => sum + points[name] * Number(signs[name]), 0),
    likely: signs.syncCode || root.hasDots || (signs.bitmapFits && rootSector > 0),
    certain: root.hasDots,
  };
}

/** Whether DD_MAP is about what DD_TOT and DD_BIT ask for. Some formatters round it up. */
export function bitmapFits(totalSectors: number, clusterSize: number, bitmapBytes: number) {
  if (!isPowerOfTwo(clusterSize)) return false;
  const needed = Math.floor(totalSectors / clusterSize / 8);
  return needed > 0 && bitmapBytes >= needed && bitmapBytes <= needed + smallestSectorSize;
}

function readRoot(device: Device, { sectorSize, rootSector, totalSectors }: Identification) {
  const nothing = { isDirectory: false, hasDots: false, strayEntries: 0 };
  const sizeInRange = sectorSize >= smallestSectorSize && sectorSize <= largestSectorSize;
  if (!sizeInRange || rootSector === 0) return nothing;
  const sectorAt = (sector: number) => peek(device, sector * sectorSize, smallestSectorSize);
  const descriptorAt = (sector: number) => descriptorSigns.read(sectorAt(sector));
  const isDescriptor = ({ links, size, firstSector, firstLength }: typeof root) =>
    links > 0 && (size === 0 || firstLength > 0) && firstSector + firstLength <= totalSectors;

  const root = descriptorAt(rootSector);
  if (!(root.attributes & directoryBit) || root.firstLength === 0) return nothing;
  const sector = sectorAt(root.firstSector);
  const count = Math.floor(Math.min(root.size, sector.length) / entrySigns.size);
  const entries = Array.from({ length: count }, (_, slot) =>
    entrySigns.read(sector, slot * entrySigns.size),
  );
  const hasDots = entries
    .slice(0, dotNames.length)
    .some((entry) => dotNames.includes(entry.nameStart) && entry.descriptor === rootSector);
  const inUse = hasDots ? entries.filter((entry) => entry.nameStart >> 8 !== 0) : [];
  const strays = inUse.filter((entry) => !isDescriptor(descriptorAt(entry.descriptor)));
  return { isDirectory: isDescriptor(root), hasDots, strayEntries: strays.length };
}
