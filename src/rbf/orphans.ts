import { ClusterBits } from './bitmap.js';
import { believableDescriptor } from './check-file.js';
import { Survey } from './check.js';
import { isDirectory, type Descriptor, type Segment } from './descriptor.js';
import type { Disk } from './disk.js';
import { walkTree } from './walk.js';

/**
 * The descriptor sectors of files and directories that are still allocated, though the directory
 * that named them is lost. What lies in one of these directories is not listed again.
 */
export function findOrphans(disk: Disk): number[] {
  const leaked = new ClusterBits(new Uint8Array(Math.ceil(disk.clusters / 8)), disk.clusters);
  for (const { kind, run } of new Survey(disk).defects)
    if (run && kind === 'leak') leaked.set(run, true);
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
