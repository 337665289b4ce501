import { ClusterBits } from './bitmap.js';
import { believableDescriptor } from './check-file.js';
import { isDirectory, type Descriptor, type Segment } from './descriptor.js';
import type { Disk } from './disk.js';
import type { Defect } from './findings.js';
import { walkTree, type Visit } from './walk.js';

/** Where the files go whose names are lost. */
export const orphanage = 'LOST.FOUND';

export function orphanName(sector: number): string {
  return `sector${sector}`;
}

/**
 * Whether a directory seems to have been wiped in part, as when a dump has zeros for a bad sector.
 * Deleting leaves an entry's sector number, so a leak is otherwise no sign of a lost file.
 */
export function hasWipedEntries({ entries, fault }: Visit): boolean {
  return !fault && entries !== undefined && entries.some(({ sector }) => sector === 0);
}

/**
 * The descriptor sectors of files and directories that are still allocated, though the directory
 * that named them is lost. What lies in one of these directories is not listed again.
 */
export function findOrphans(disk: Disk, defects: Defect[]): number[] {
  const leaked = new ClusterBits(new Uint8Array(Math.ceil(disk.clusters / 8)), disk.clusters);
  for (const { kind, run } of defects) if (run && kind === 'leak') leaked.set(run, true);
  const isLeaked = (segment: Segment) => {
    const { first, count } = disk.clustersOf(segment);
    return leaked.next(false, first, first + count) === first + count;
  };
  const end = Math.min(disk.clusters, disk.clusterOf(disk.sectorsFor(disk.device.size)) + 1);
  const orphans = new Map<number, Descriptor>();
  for (
    let cluster = leaked.next(true, 0, end);
    cluster < end;
    cluster = leaked.next(true, cluster + 1, end)
  ) {
    const file = believableDescriptor(disk, cluster * disk.clusterSize);
    if (!file?.size || !file.segments.every(isLeaked)) continue;
    orphans.set(file.sector, file);
    for (const segment of file.segments) leaked.set(disk.clustersOf(segment), false);
  }
  for (const file of orphans.values()) {
    if (!isDirectory(file)) continue;
    for (const { sector } of walkTree(disk, file.sector, ''))
      if (sector !== file.sector) orphans.delete(sector);
  }
  return [...orphans.keys()];
}
