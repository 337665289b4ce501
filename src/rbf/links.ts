import { releaseFile } from './allocate.js';
import { isBootFile, moveBoot, setBootPointer } from './boot.js';
import { isDirectory, type Descriptor } from './descriptor.js';
import { Directory, type Entry } from './directory.js';
import { UnnamedError, type Disk } from './disk.js';
import { isDotName } from './names.js';
import { walkTree } from './walk.js';

/** A name in a directory, which may be free. */
export interface Slot {
  directory: Directory;
  name: string;
  entry?: Entry;
}

/** Puts a file in a slot. What was there goes, and if it was the boot, the new file is. */
export function linkFile(disk: Disk, { directory, name, entry }: Slot, file: Descriptor): void {
  if (!entry) return directory.add(name, file.sector);
  const old = disk.readDescriptor(entry.sector);
  directory.rewrite(entry, name, file.sector);
  if (isBootFile(disk, old)) moveBoot(disk, file);
  dropLink(disk, old);
}

/** Takes the entry away, and returns the files that have lost a link by that. */
export function unlinkTree(disk: Disk, directory: Directory, entry: Entry): number[] {
  const files: number[] = [];
  // What another entry still leads to stays, with all below it.
  const enter = ({ links }: Descriptor) => links <= 1;
  for (const { sector, descriptor, fault } of walkTree(disk, entry.sector, '', { enter })) {
    if (!descriptor || fault) throw fault!;
    if (isBootFile(disk, descriptor) && descriptor.links <= 1) setBootPointer(disk, undefined);
    files.push(sector);
  }
  directory.remove(entry);
  disk.nextStep();
  return files;
}

/** The last link frees the clusters, and leaves the descriptor for `undel`. */
export function dropLink(disk: Disk, file: Descriptor): void {
  if (file.links > 1) disk.writeDescriptor({ ...file, links: file.links - 1 });
  else releaseFile(disk, file);
}

export function requireEmpty(disk: Disk, sector: number): void {
  if (Directory.at(disk, sector).entries.some(({ name }) => !isDotName(name))) {
    throw new UnnamedError('the directory is not empty', 'E$DNE');
  }
}

/**
 * Moves an entry. On the way the file has both names, and a link count that says so: stopped at
 * any point, it is neither lost nor freed by deleting one of them.
 */
export function moveEntry(disk: Disk, from: Directory, entry: Entry, to: Slot): void {
  const { sector } = entry;
  const inSameDirectory = from.sector === to.directory.sector;
  if (inSameDirectory && (!to.entry || to.entry.position === entry.position)) {
    from.rewrite(entry, to.name, sector);
    return disk.nextStep();
  }
  const file = disk.readDescriptor(sector);
  const steps = [
    () => disk.writeDescriptor({ ...file, links: Math.max(file.links, 1) + 1 }),
    () => linkFile(disk, to, file),
    () => isDirectory(file) && setParent(disk, sector, to.directory.sector),
    () => Directory.at(disk, from.sector).remove(entry),
    () => disk.writeDescriptor(file),
  ];
  for (const step of steps) {
    step();
    disk.nextStep();
  }
}

/** Whether `sector` is the directory `ancestor` or lies below it. */
export function isWithin(disk: Disk, sector: number, ancestor: number): boolean {
  const seen = new Set<number>();
  for (let at = sector; !seen.has(at); at = Directory.at(disk, at).find('..')?.sector ?? at) {
    seen.add(at);
  }
  return seen.has(ancestor);
}

function setParent(disk: Disk, sector: number, parent: number): void {
  const directory = Directory.at(disk, sector);
  const entry = directory.find('..');
  if (entry) directory.rewrite(entry, '..', parent);
}
