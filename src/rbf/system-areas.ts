import { peek } from '../media/device.js';
import { options6809 } from '../os9/device-options.js';
import { sidesOf, syncCode } from '../media/identification.js';
import { fromLatin1 } from '../os9/text.js';
import type { Segment } from './descriptor.js';
import type { Disk } from './disk.js';
import { diskTypes, dragonKernelSectors } from './geometry.js';

/** Sectors that belong to no file. */
export interface Area extends Segment {
  name: string;
}

/** What a boot track starts with. */
export const bootTrackSignature = 'OS';
const cocoTrack = { cylinder: 34, sectors: 18 };

export function systemAreas(disk: Disk): Area[] {
  return [
    { name: 'the identification sector', sector: 0, count: 1 },
    { name: 'the allocation bitmap', ...disk.bitmapSegment },
  ];
}

/** Where a 6809 machine's ROM looks for the kernel. */
export function bootTracks({ identification }: Disk): Record<'coco' | 'dragon', Area> {
  const { cylinder, sectors } = cocoTrack;
  // The ROM sees a hard disk as a one-sided floppy.
  const isHard = options6809.read(identification.options).diskType & diskTypes.hard;
  const perCylinder = isHard ? sectors : sidesOf(identification) * identification.sectorsPerTrack;
  return {
    coco: { name: "the CoCo's boot track", sector: cylinder * perCylinder, count: sectors },
    dragon: { name: "the Dragon's boot track", sector: 2, count: dragonKernelSectors },
  };
}

/** The boot tracks that are in use or set aside. Allocated there, a sector is no leak. */
export function kernelAreas(disk: Disk): Area[] {
  const { identification, device, sectorSize } = disk;
  if (identification.sync === syncCode) return [];
  const isSigned = ({ sector }: Area) =>
    fromLatin1(peek(device, sector * sectorSize, bootTrackSignature.length)) === bootTrackSignature;
  const isBeforeRoot = ({ sector, count }: Area) =>
    sector > 0 && identification.rootSector === sector + count;
  return Object.values(bootTracks(disk)).filter((track) => isSigned(track) || isBeforeRoot(track));
}
