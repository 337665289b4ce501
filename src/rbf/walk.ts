import { FaultError, Os9Error } from '../os9/error.js';
import { isBlank, isDirectory, sectorCount, type Descriptor } from './descriptor.js';
import { decodeEntries, entryLayout, largestDirectory, type Entry } from './directory.js';
import { damage, type Disk } from './disk.js';
import { dataOf, readData } from './file-data.js';
import { compareNames, isDotName, joinPath } from './names.js';
import { placeOf } from './paths.js';
import { readWhatIsThere } from './salvage.js';

const deepestNesting = 500;

/** One entry that a walk came to. */
export interface Visit extends Entry {
  path: string;
  parent?: Visit;
  /** How far below the start of the walk it lies. */
  level: number;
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
  enter?: (directory: Descriptor) => boolean;
  /** Enter a directory under each of its names, if its link count says that it has several. */
  aliases?: boolean;
  /** By name, and not in the order of the disk. */
  sorted?: boolean;
}

/**
 * Visits `sector` and all below it, each directory before what it holds. It goes on past damage,
 * and ends whatever loops the volume has.
 */
export function* walkTree(
  disk: Disk,
  sector: number,
  path: string,
  { depth = Infinity, enter, aliases, sorted }: WalkOptions = {},
): Generator<Visit> {
  const entered = new Map<number, Visit>();
  const name = path.slice(path.lastIndexOf('/') + 1);
  const pending: Visit[] = [{ name, sector, position: 0, path, level: 0 }];
  // Sound directories cannot hold more than the volume does; cross-linked ones can seem to.
  let budget = 2 * Math.max(disk.device.size, disk.changes.count * disk.sectorSize);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const visit = next;
    const descriptor = noteFault(visit, () => readLiveDescriptor(disk, visit.sector));
    visit.descriptor = descriptor;
    if (descriptor && isDirectory(descriptor)) {
      const isAlias = aliases && descriptor.links > 1 && !isLoop(visit);
      visit.earlier = isAlias ? undefined : entered.get(visit.sector);
      if (!visit.earlier && visit.level < depth && enter?.(descriptor) !== false) {
        entered.set(visit.sector, visit);
        const limit = visit.level < deepestNesting ? Math.min(budget, largestDirectory) : 0;
        visit.entries = decodeEntries(salvageDirectory(disk, visit, descriptor, limit));
        budget -= visit.entries.length * entryLayout.size;
      }
    }
    yield visit;
    for (const child of childrenOf(visit, sorted).reverse()) pending.push(child);
    visit.entries = undefined;
  }
}

/** Whether the entry leads back to a directory that holds it. */
export function isLoop({ sector, parent }: Visit): boolean {
  for (let above = parent; above; above = above.parent) if (above.sector === sector) return true;
  return false;
}

/** What keeps a visit from being complete, under its name. */
export function faultOf(disk: Disk, { path, earlier, fault }: Visit): FaultError | undefined {
  const cause = earlier ? `leads to the directory /${earlier.path} again` : fault?.message;
  return cause ? new FaultError(`${placeOf(disk, path)}: ${cause}`, fault?.code) : undefined;
}

function readLiveDescriptor(disk: Disk, sector: number): Descriptor {
  const descriptor = disk.readDescriptor(sector);
  if (isBlank(descriptor)) throw damage(`its descriptor, sector ${sector}, is blank`, 'E$Read');
  if (sector === disk.identification.rootSector && !isDirectory(descriptor)) {
    throw damage(`the root, at sector ${sector}, is not a directory`, 'E$Read');
  }
  return descriptor;
}

function childrenOf(parent: Visit, sorted = false): Visit[] {
  const children = (parent.entries ?? [])
    .filter(({ name }) => name !== '' && !isDotName(name))
    .map(({ name, sector, position }) => {
      const path = joinPath(parent.path, name);
      return { name, sector, position, path, parent, level: parent.level + 1 };
    });
  return sorted ? children.sort((one, other) => compareNames(one.name, other.name)) : children;
}

/** What can be read of a directory, up to `limit` bytes. Lost sectors read as free entries. */
function salvageDirectory(disk: Disk, visit: Visit, file: Descriptor, limit: number): Uint8Array {
  const held = sectorCount(file.segments) * disk.sectorSize;
  const bytes = new Uint8Array(Math.min(file.size, held, limit));
  noteFault(visit, () => readData(disk, file, 0, bytes));
  if (visit.fault) readWhatIsThere(disk, file, 0, bytes);
  noteFault(visit, () => dataOf(disk, file));
  if (file.size > limit) {
    visit.fault ??= damage('the directory is too large or too deep to be believed', 'E$Read');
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
