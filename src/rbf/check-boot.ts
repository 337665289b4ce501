import { bootPointer, type BootPointer } from './boot.js';
import type { Claims } from './claims.js';
import {
  isContiguous,
  isDirectory,
  sectorCount,
  sliceSegments,
  type Descriptor,
} from './descriptor.js';
import type { Disk } from './disk.js';
import { defect, type Defect } from './findings.js';
import { believableDescriptor } from './check-file.js';

type BootFile = Descriptor & { name: string };

/** What is wrong with the boot pointer. `file` is the one that it leads to, if any. */
export function checkBoot(disk: Disk, claims: Claims, file?: BootFile): Defect[] {
  const boot = bootPointer(disk);
  const cause = boot && (file ? faultOfFile(disk, boot, file) : claimBareBoot(disk, boot, claims));
  return cause ? [defect('boot', `the boot pointer, sector ${boot.sector}, ${cause}`)] : [];
}

function faultOfFile(disk: Disk, { size }: BootPointer, file: BootFile): string | undefined {
  const sectors = disk.sectorsFor(size);
  const loaded = sliceSegments(file.segments, 0, sectors);
  if (isDirectory(file) || file.size === 0) return `leads to ${file.name}, which cannot be a boot`;
  if (sectorCount(loaded) === sectors && isContiguous(loaded)) return undefined;
  return `asks for ${size} bytes in one piece, which ${file.name} does not have`;
}

/** A boot need not be a file, so long as its sectors are allocated and no file's. */
function claimBareBoot(
  disk: Disk,
  { sector, size }: BootPointer,
  claims: Claims,
): string | undefined {
  const start = { sector, count: Math.max(disk.sectorsFor(size), 1) };
  if (!disk.isInside(start)) return 'is out of range';
  if ((sector + start.count) * disk.sectorSize > disk.device.size)
    return 'is past the end of the image';
  const segments = [start, ...((size === 0 && believableDescriptor(disk, sector)?.segments) || [])];
  if (size === 0 && segments.length === 1) return 'leads to no file';
  for (const run of segments.map((segment) => disk.clustersOf(segment))) {
    const [holder, end] = [claims.holderIn(run), run.first + run.count];
    if (holder) return `leads into ${holder.name}`;
    if (disk.bitmap.used.next(false, run.first, end) < end) return 'leads to free space';
  }
  claims.add({ name: 'the boot' }, segments);
  return undefined;
}
