import { allocateFile, segmentAllocationSize, type Placement } from './allocate.js';
import { defaultAttributes } from './attributes.js';
import { isBootFile, staysClassic } from './boot.js';
import { contentOf, type Content } from './content.js';
import { applyMetadata, isDirectory, type Descriptor, type Metadata } from './descriptor.js';
import { dotEntries } from './directory.js';
import { UnnamedError, type Disk } from './disk.js';
import { setBody } from './file-data.js';
import { linkFile, type Slot } from './links.js';

/** Makes a file in a slot, in place of one that is there. */
export function createFile(
  disk: Disk,
  slot: Slot,
  content: Content,
  options: Metadata & { contiguous?: boolean },
): Descriptor {
  const { size } = content;
  const old = slot.entry && disk.readDescriptor(slot.entry.sector);
  if (old && isDirectory(old)) throw new UnnamedError('is a directory', 'E$FNA');
  const isClassicBoot = old && isBootFile(disk, old) && staysClassic(disk, size);
  let placement: Placement;
  try {
    placement = allocateFile(disk, size, options.contiguous ?? isClassicBoot);
  } catch (error) {
    if (old && error instanceof UnnamedError && error.code === 'E$Full') {
      error.message += '; the old file stays until the new one is whole, so delete it first';
    }
    throw error;
  }
  const file = newDescriptor(disk, placement, size, defaultAttributes.file);
  applyMetadata(file, options);
  storeFile(disk, slot, file, content);
  return file;
}

export function createDirectory(disk: Disk, slot: Slot, metadata: Metadata): Descriptor {
  // As RBF does: with larger clusters, the rest of the descriptor's cluster has to do.
  const isRoomy = disk.clusterSize === 1 && disk.bitmap.lowestFit(1 + segmentAllocationSize);
  const placement = allocateFile(disk, isRoomy ? segmentAllocationSize * disk.sectorSize : 1);
  const dots = dotEntries(slot.directory.sector, placement.sector);
  const file = newDescriptor(disk, placement, dots.length, defaultAttributes.directory);
  applyMetadata(file, metadata);
  storeFile(disk, slot, file, contentOf(dots));
  return file;
}

/** A descriptor for a newly allocated file, dated now. */
function newDescriptor(
  disk: Disk,
  { sector, segments }: Placement,
  size: number,
  attributes: number,
): Descriptor {
  const { now } = disk;
  const [group, user, links] = [0, 0, 1];
  return { sector, segments, size, attributes, group, user, links, modified: now, created: now };
}

/** Writes a newly allocated file and gives it its name. */
function storeFile(disk: Disk, slot: Slot, file: Descriptor, content: Content): void {
  // A new entry may find the disk full, so it comes before anything is staged.
  if (!slot.entry) linkFile(disk, slot, file);
  disk.writeDescriptor(file);
  setBody(disk, file, content);
  if (slot.entry) linkFile(disk, slot, file);
}
