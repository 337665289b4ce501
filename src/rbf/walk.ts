import { Os9Error } from '../os9/error.js';
import { isDirectory, sectorCount, type Descriptor } from './descriptor.js';
import { decodeEntries, entryLayout, largestDirectory, type Entry } from './directory.js';
import { damage, type Disk } from './disk.js';
import { readData } from './file-data.js';
import { isDotName, joinPath } from './names.js';

const deepestNesting = 500;

/** One entry that a walk came to. */
export interface Visit extends Entry {
  path: string;
  parent?: Visit;
  /** Absent if it cannot be read. */
  descriptor?: Descriptor;
  /** For a directory that the walk enters: all its entries, the dots and the free ones too. */
  entries?: Entry[];
  /** For a directory that was entered before, and is not entered again: that visit. */
  earlier?: Visit;
  /** Why the descriptor, or some of the directory, cannot be read. */
  fault?: Os9Error;
}

export interface WalkOptions {
  /** How many levels below the start to visit. */
  depth?: number;
  /** Asked before a directory is read; the walk stays out of it on false. */
  enter?: (visit: Visit) => boolean;
}

/**
 * Visits `sector` and all below it, each directory before what it holds. It goes on past damage,
 * and ends whatever loops the volume has.
 */
export function* walkTree(
  disk: Disk,
  sector: number,
  path: string,
  { depth = Infinity, enter }: WalkOptions = {},
): Generator<Visit> {
  const entered = new Map<number, Visit>();
  const name = path.slice(path.lastIndexOf('/') + 1);
  const pending: [Visit, number][] = [[{ name, sector, position: 0, path }, 0]];
  // Sound directories cannot hold more than the image does; cross-linked ones can seem to.
  let budget = disk.inTransaction ? Infinity : 2 * disk.device.size;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [visit, level] = next;
    const descriptor = noteFault(visit, () => disk.readDescriptor(visit.sector));
    visit.descriptor = descriptor;
    if (descriptor && isDirectory(descriptor)) {
      visit.earlier = entered.get(visit.sector);
      if (!visit.earlier && level < depth && enter?.(visit) !== false) {
        entered.set(visit.sector, visit);
        const limit = level < deepestNesting ? Math.min(budget, largestDirectory) : 0;
        visit.entries = decodeEntries(salvageDirectory(disk, visit, descriptor, limit));
        budget -= visit.entries.length * entryLayout.size;
      }
    }
    yield visit;
    for (const { name, sector, position } of visit.entries?.reverse() ?? []) {
      if (name === '' || isDotName(name)) continue;
      const path = joinPath(visit.path, name);
      pending.push([{ name, sector, position, path, parent: visit }, level + 1]);
    }
    visit.entries = undefined;
  }
}

/** What can be read of a directory, up to `limit` bytes. Lost sectors read as free entries. */
function salvageDirectory(disk: Disk, visit: Visit, file: Descriptor, limit: number): Uint8Array {
  const held = sectorCount(file.segments) * disk.sectorSize;
  if (file.size > held) {
    visit.fault = damage(`its size of ${file.size} bytes goes beyond its segments`, 'E$NES');
  } else if (file.size > limit) {
    visit.fault = damage('the directory is too large or too deep to be believed', 'E$NES');
  }
  const bytes = new Uint8Array(Math.min(file.size, held, limit));
  const readPart = (offset: number, length: number) =>
    noteFault(visit, () => {
      readData(disk, file, offset, bytes.subarray(offset, offset + length));
      return true;
    });
  if (readPart(0, bytes.length)) return bytes;
  for (let offset = 0; offset < bytes.length; offset += disk.sectorSize) {
    readPart(offset, disk.sectorSize);
  }
  return bytes;
}

function noteFault<Result>(visit: Visit, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Os9Error)) throw error;
    visit.fault ??= error;
    return undefined;
  }
}
