import { Os9Error } from '../os9/error.js';
import { attributeBits } from './attributes.js';
import { believableDescriptor } from './check-file.js';
import { readAll } from './content.js';
import { isDirectory, statusOf, type Descriptor, type FileStatus } from './descriptor.js';
import { decodeEntries, Directory, dotEntries, entryLayout } from './directory.js';
import { naming, type Disk } from './disk.js';
import { dataOf, readData } from './file-data.js';
import { decodeName, isDotName, joinPath, nameFault, splitPath, unusedName } from './names.js';
import { freeSlot, placeOf } from './paths.js';
import { readWhatIsThere } from './salvage.js';
import type { Volume } from './volume.js';
import { walkTree } from './walk.js';

/** A deleted entry. Deleting wipes the first character of the name, which shows as `?`. */
export interface DeletedFile {
  directory: string;
  name: string;
  sector: number;
  /** Where the entry lies in its directory. */
  position: number;
  /** Absent if the descriptor or any of the sectors has been given to another file. */
  status?: FileStatus;
}

/** The deleted entries of a directory, and of `depth` levels in all. */
export function findDeleted(volume: Volume, path = '', depth = Infinity): DeletedFile[] {
  const { disk } = volume;
  const found: DeletedFile[] = [];
  const liveNames = new Map<number, string>();
  for (const visit of walkTree(disk, volume.open(path).sector, splitPath(path).join('/'), {
    depth,
  })) {
    liveNames.set(visit.sector, visit.name);
    for (const { name: liveName, sector, position } of visit.entries ?? []) {
      if (liveName !== '' || sector === 0) continue;
      const entry = new Uint8Array(entryLayout.size);
      readData(disk, visit.descriptor!, position, entry);
      const name = `?${decodeName(entryLayout.read(entry).name.subarray(1))}`;
      const file = recoverable(disk, sector);
      found.push({ directory: visit.path, name, sector, position, status: file && statusOf(file) });
    }
  }
  // A move leaves a deleted entry behind, though nothing is lost.
  return found.filter(({ name, sector }) => liveNames.get(sector)?.slice(1) !== name.slice(1));
}

/**
 * Brings a file back, as `name` or with `_` for the lost character. A directory comes back with
 * all that it held when it was deleted. Returns the path.
 */
export function undelete(volume: Volume, deleted: DeletedFile, name?: string): string {
  const { disk } = volume;
  const isTaken = (other: string) => volume.find(joinPath(deleted.directory, other)) !== undefined;
  const legal = deleted.name.replace(/[^\w.$]/g, '_');
  const guess = nameFault(legal, volume.is6809) ? `_${deleted.sector}` : legal;
  const path = joinPath(deleted.directory, name ?? unusedName(guess, isTaken));
  const place = placeOf(disk, path);
  volume.transaction(() => {
    const slot = naming(place, () => freeSlot(disk, path));
    const file = recoverable(disk, deleted.sector);
    if (!file)
      throw new Os9Error(
        `${place}: cannot be recovered; its sectors have been used again`,
        'E$PNNF',
      );
    naming(place, () => reclaim(disk, file, slot.directory.sector));
    disk.nextStep();
    const entry = { name: '', sector: file.sector, position: deleted.position };
    Directory.at(disk, slot.directory.sector).rewrite(entry, slot.name, file.sector);
    disk.directories.delete(slot.directory.sector);
  });
  return path;
}

/** Brings back all that can be, also within the directories that come back. Returns the paths. */
export function undeleteAll(volume: Volume, path = ''): string[] {
  return volume.transaction(() => {
    const paths: string[] = [];
    for (let before = -1; paths.length > before;) {
      before = paths.length;
      for (const deleted of findDeleted(volume, path)) {
        if (recoverable(volume.disk, deleted.sector)) paths.push(undelete(volume, deleted));
      }
    }
    return paths;
  });
}

/** The descriptor, if it still makes sense and all its clusters are free. */
function recoverable(disk: Disk, sector: number): Descriptor | undefined {
  const isFree = (segment: { sector: number; count: number }) => {
    const { first, count } = disk.clustersOf(segment);
    return count > 0 && disk.bitmap.freeAt(first, count) === count;
  };
  const own = { sector, count: 1 };
  const file = isFree(own) ? believableDescriptor(disk, sector) : undefined;
  if (!file?.segments.every(isFree)) return undefined;
  // OS-9's deldir clears the directory bit first, but the dots give a directory away.
  const dots = new Uint8Array(Math.min(file.size, dotEntries(0, 0).length));
  readWhatIsThere(disk, file, 0, dots);
  const hasDots = decodeEntries(dots).some(
    (entry) => entry.name === '.' && entry.sector === sector,
  );
  if (hasDots) file.attributes |= attributeBits.d;
  return hasDots || !isDirectory(file) ? file : undefined;
}

function reclaim(disk: Disk, file: Descriptor, parent: number): void {
  for (const segment of [{ sector: file.sector, count: 1 }, ...file.segments]) {
    disk.bitmap.take(disk.clustersOf(segment));
  }
  disk.writeDescriptor({ ...file, links: 1 });
  if (!isDirectory(file)) return;
  for (const entry of decodeEntries(readAll(dataOf(disk, file)))) {
    const directory = Directory.at(disk, file.sector);
    if (entry.name === '..' && entry.sector !== parent) directory.rewrite(entry, '..', parent);
    if (entry.name === '' || isDotName(entry.name)) continue;
    const child = recoverable(disk, entry.sector);
    if (child) reclaim(disk, child, file.sector);
    else directory.remove(entry);
  }
}
