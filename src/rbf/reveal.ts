import { Os9Error } from '../os9/error.js';
import { bootPointer } from './boot.js';
import type { Segment } from './descriptor.js';
import { joinPath } from './names.js';
import { kernelAreas, systemAreas } from './system-areas.js';
import { findDeleted } from './undelete.js';
import type { Volume } from './volume.js';
import { walkTree } from './walk.js';

/** What a sector is used for. `slack` is allocated to a file, but lies past its end. */
export type SectorUse =
  | { kind: 'system'; name: string }
  | { kind: 'descriptor'; path: string; deleted?: true }
  | { kind: 'data' | 'slack'; path: string; offset: number; segment: number; deleted?: true };

export interface Revelation {
  sector: number;
  /** What the bitmap says. */
  allocated: boolean;
  /** More than one is a cross-link. A free sector may have those of deleted files. */
  uses: SectorUse[];
}

interface Extent {
  sector: number;
  size: number;
  segments: Segment[];
}

/** Says what owns each of the sectors. */
export function revealSectors(volume: Volume, sectors: number[]): Revelation[] {
  const { disk } = volume;
  const { totalSectors, rootSector } = disk.identification;
  const revelations = sectors.map((sector): Revelation => {
    if (sector >= totalSectors) {
      throw new Os9Error(
        `${disk.device.name}: has only the sectors 0 to ${totalSectors - 1}`,
        'E$Sect',
      );
    }
    const areas = systemAreas(disk).filter((area) => holds(area, sector));
    const uses = areas.map(({ name }) => ({ kind: 'system' as const, name }));
    return { sector, allocated: disk.bitmap.freeAt(disk.clusterOf(sector), 1) === 0, uses };
  });
  for (const { path, descriptor, earlier } of walkTree(disk, rootSector, '')) {
    if (!descriptor || earlier) continue;
    for (const { sector, uses } of revelations) {
      uses.push(...usesIn(descriptor, `/${path}`, sector, disk.sectorSize));
    }
  }
  const unowned = revelations.filter(({ uses }) => uses.length === 0);
  const deleted = unowned.some(({ allocated }) => !allocated) ? findDeleted(volume) : [];
  for (const { sector, allocated, uses } of unowned) {
    const areas = allocated ? [...kernelAreas(disk), ...bootArea(volume)] : [];
    for (const area of areas)
      if (holds(area, sector)) uses.push({ kind: 'system', name: area.name });
    for (const { directory, name, status } of deleted) {
      const found = status
        ? usesIn(status, `/${joinPath(directory, name)}`, sector, disk.sectorSize)
        : [];
      uses.push(...found.map((use) => ({ ...use, deleted: true as const })));
    }
  }
  return revelations;
}

function usesIn(file: Extent, path: string, sector: number, sectorSize: number): SectorUse[] {
  const uses: SectorUse[] = file.sector === sector ? [{ kind: 'descriptor', path }] : [];
  let start = 0;
  file.segments.forEach((segment, index) => {
    const offset = (start + sector - segment.sector) * sectorSize;
    const kind = offset < file.size ? 'data' : 'slack';
    if (holds(segment, sector)) uses.push({ kind, path, offset, segment: index + 1 });
    start += segment.count;
  });
  return uses;
}

function bootArea({ disk }: Volume) {
  const boot = bootPointer(disk);
  return boot
    ? [{ name: 'the boot', sector: boot.sector, count: disk.sectorsFor(boot.size || 1) }]
    : [];
}

function holds({ sector, count }: Segment, wanted: number): boolean {
  return wanted >= sector && wanted < sector + count;
}
