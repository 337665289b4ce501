import { counted } from '../os9/text.js';
import type { Run } from './bitmap.js';
import {
  isContiguous,
  largestFile,
  longestSegment,
  sectorCount,
  segmentLimit,
  sliceSegments,
  type Descriptor,
  type Segment,
} from './descriptor.js';
import { UnnamedError, type Disk } from './disk.js';

/** Where a file lies. */
export type Placement = Pick<Descriptor, 'sector' | 'segments'>;

/** The least that a file or directory grows by, in sectors: the usual PD_SAS. */
export const segmentAllocationSize = 8;

/** Allocates a descriptor and room for `size` bytes, in one run if there is one. */
export function allocateFile(disk: Disk, size: number, contiguous = false): Placement {
  const { bitmap, clusterSize } = disk;
  const sectors = sectorsToHold(disk, size);
  const clusters = Math.ceil((1 + sectors) / clusterSize);
  const inOneSegment = contiguous ? bitmap.lowestFit(clusters, disk.sectorSize * 8) : undefined;
  const whole = inOneSegment ?? bitmap.lowestFit(clusters);
  if (whole === undefined) requireFree(disk, clusters);
  const run =
    whole === undefined
      ? { first: bitmap.lowestFit(1)!, count: 1 }
      : { first: whole, count: clusters };
  bitmap.take(run);
  // The rest of the descriptor's cluster is the start of the first segment.
  const { sector, count } = disk.sectorsOf(run);
  const file: Placement = { sector, segments: [] };
  appendSegment(disk, file.segments, { sector: sector + 1, count: count - 1 });
  extend(disk, file, sectors);
  if (contiguous && !isContiguous(file.segments)) {
    const cause = `the free space has no run of ${counted(sectors, 'sector')}`;
    throw new UnnamedError(`disk full: ${cause}, and the file must be in one piece`, 'E$Full');
  }
  return file;
}

/** Makes room for `size` bytes. Where it is to be had in one piece, it takes some to spare. */
export function grow(disk: Disk, file: Placement, size: number): void {
  const [held, needed] = [sectorCount(file.segments), sectorsToHold(disk, size)];
  if (needed <= held) return;
  // Growing by a share of the size keeps a long file or directory within its segment list.
  const ample = Math.max(needed, held + Math.max(segmentAllocationSize, held >> 2));
  const clustersFor = (sectors: number) => Math.ceil((sectors - held) / disk.clusterSize);
  const inPlace = disk.bitmap.freeAt(clusterAfter(disk, file), clustersFor(ample));
  if (inPlace >= clustersFor(needed)) extend(disk, file, held + inPlace * disk.clusterSize);
  else extend(disk, file, disk.bitmap.lowestFit(clustersFor(ample)) === undefined ? needed : ample);
}

/** Gives back the clusters that `size` bytes do not need. Says whether there were any. */
export function shrink(disk: Disk, file: Placement, size: number): boolean {
  const kept = sliceSegments(file.segments, 0, disk.sectorsFor(size));
  const lastKept = kept.at(-1) ?? { sector: file.sector, count: 1 };
  const end = lastKept.sector + lastKept.count;
  const [following] = sliceSegments(file.segments, sectorCount(kept));
  const restOfCluster = following?.sector === end ? -end & (disk.clusterSize - 1) : 0;
  const count = sectorCount(kept) + restOfCluster;
  const surplus = sliceSegments(file.segments, count);
  for (const segment of surplus) disk.bitmap.release(disk.clustersOf(segment));
  file.segments = sliceSegments(file.segments, 0, count);
  return surplus.length > 0;
}

export function releaseFile(disk: Disk, { sector, segments }: Placement): void {
  for (const segment of [{ sector, count: 1 }, ...segments]) {
    disk.bitmap.release(disk.clustersOf(segment));
  }
  disk.directories.delete(sector);
}

/** Adds sectors to a segment list, split wherever RBF needs a new segment. */
export function appendSegment(disk: Disk, segments: Segment[], added: Segment): void {
  const { bitmapSpan, clusterSize } = disk;
  const end = added.sector + added.count;
  for (let { sector } = added; sector < end;) {
    const last = segments.at(-1);
    const start = last && last.sector + last.count === sector ? last.sector : sector;
    const limitFrom = (first: number) =>
      Math.min(
        first - (first % bitmapSpan) + bitmapSpan,
        disk.clusterOf(first + longestSegment) * clusterSize,
      );
    const first = limitFrom(start) > sector ? start : sector;
    if (first < sector) segments.pop();
    sector = Math.min(limitFrom(first), end);
    segments.push({ sector: first, count: sector - first });
  }
  const limit = segmentLimit(disk.sectorSize);
  if (segments.length > limit) {
    const cure = 'copy to a new image with larger clusters or sectors';
    throw new UnnamedError(`needs more than the ${limit} segments that fit; ${cure}`, 'E$SLF');
  }
}

/** In place if all fits there; else in the lowest run that fits; else the largest runs first. */
function extend(disk: Disk, file: Placement, sectors: number): void {
  const { bitmap } = disk;
  let missing = Math.ceil((sectors - sectorCount(file.segments)) / disk.clusterSize);
  if (missing <= 0) return;
  const add = (run: Run) => {
    bitmap.take(run);
    appendSegment(disk, file.segments, disk.sectorsOf(run));
    missing -= run.count;
  };
  const next = clusterAfter(disk, file);
  const first = bitmap.freeAt(next, missing) === missing ? next : bitmap.lowestFit(missing);
  if (first !== undefined) return add({ first, count: missing });
  for (const run of requireFree(disk, missing).sort((one, other) => other.count - one.count)) {
    if (run.count >= missing) return add({ first: bitmap.lowestFit(missing)!, count: missing });
    add(run);
  }
}

function clusterAfter(disk: Disk, file: Placement): number {
  const last = file.segments.at(-1) ?? { sector: file.sector, count: 1 };
  return Math.ceil((last.sector + last.count) / disk.clusterSize);
}

/** The free runs, if they come to `clusters`. */
function requireFree(disk: Disk, clusters: number): Run[] {
  const runs = [...disk.bitmap.used.runs(false)];
  const free = runs.reduce((total, { count }) => total + count, 0);
  if (free >= clusters) return runs;
  const [needed, left] = [clusters * disk.clusterSize, free * disk.clusterSize];
  throw new UnnamedError(`disk full: needs ${counted(needed, 'sector')}, ${left} free`, 'E$Full');
}

function sectorsToHold(disk: Disk, size: number): number {
  if (size > largestFile) throw new UnnamedError('an RBF file must be under 4 GiB', 'E$Full');
  return disk.sectorsFor(size);
}
