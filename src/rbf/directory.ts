import { layout } from '../os9/layout.js';
import { foldCase } from '../os9/text.js';
import { readAll } from './content.js';
import { isDirectory, type Descriptor } from './descriptor.js';
import { damage, UnnamedError, type Disk } from './disk.js';
import { dataOf, writeData } from './file-data.js';
import { decodeName, encodeName } from './names.js';

/** The 68K keeps the last byte of the name zero. A first byte of zero marks a free entry. */
export const entryLayout = layout()
  .bytes('name', 29) // DIR_NM
  .uint24('sector'); // DIR_FD

export const largestDirectory = 2 ** 18 * entryLayout.size;
const mostIndexedDirectories = 256;

export interface Entry {
  name: string;
  /** The sector of the file's descriptor. */
  sector: number;
  /** Where the entry lies in its directory, in bytes. */
  position: number;
}

/** Every entry, with an empty name where it is free. */
export function decodeEntries(bytes: Uint8Array): Entry[] {
  const entries: Entry[] = [];
  for (
    let position = 0;
    position + entryLayout.size <= bytes.length;
    position += entryLayout.size
  ) {
    const { name, sector } = entryLayout.read(bytes, position);
    entries.push({ name: decodeName(name), sector, position });
  }
  return entries;
}

export function encodeEntry(name: string, sector: number): Uint8Array {
  return entryLayout.encode({ name: encodeName(name), sector });
}

/** What an empty directory holds. */
export function dotEntries(parent: number, self: number): Uint8Array {
  return Uint8Array.of(...encodeEntry('..', parent), ...encodeEntry('.', self));
}

/** A directory indexed by name, so that finding and adding do not slow down as it grows. */
export class Directory {
  private readonly byName = new Map<string, Entry>();
  /** The positions of the free entries, the lowest last. */
  private readonly free: number[] = [];

  private constructor(
    private readonly disk: Disk,
    readonly sector: number,
  ) {
    const descriptor = disk.readDescriptor(sector);
    if (!isDirectory(descriptor)) throw new UnnamedError('is not a directory', 'E$FNA');
    if (descriptor.size > largestDirectory) {
      throw damage(`a directory of ${descriptor.size} bytes is beyond belief`, 'E$NES');
    }
    // Backwards, so that the first of two entries with one name wins, as on OS-9.
    for (const entry of decodeEntries(readAll(dataOf(disk, descriptor))).reverse()) {
      if (entry.name === '') this.free.push(entry.position);
      else this.byName.set(foldCase(entry.name), entry);
    }
  }

  static at(disk: Disk, sector: number): Directory {
    const { directories } = disk;
    const known = directories.get(sector);
    if (known) return known;
    if (directories.size >= mostIndexedDirectories) directories.clear();
    const directory = new Directory(disk, sector);
    directories.set(sector, directory);
    return directory;
  }

  /** The entries in use, with the dots, in the order of the disk. */
  get entries(): Entry[] {
    return [...this.byName.values()].sort((one, other) => one.position - other.position);
  }

  find(name: string): Entry | undefined {
    return this.byName.get(foldCase(name));
  }

  add(name: string, sector: number): void {
    const descriptor = this.disk.readDescriptor(this.sector);
    const end = descriptor.size - (descriptor.size % entryLayout.size);
    const position = this.free.at(-1) ?? end;
    if (position >= largestDirectory) throw new UnnamedError('its directory is full', 'E$Full');
    this.write(position, encodeEntry(name, sector), descriptor);
    this.free.pop();
    this.byName.set(foldCase(name), { name, sector, position });
  }

  /** Renames an entry or points it elsewhere, which takes one write. */
  rewrite(entry: Entry, name: string, sector: number): void {
    this.write(entry.position, encodeEntry(name, sector));
    this.byName.delete(foldCase(entry.name));
    this.byName.set(foldCase(name), { name, sector, position: entry.position });
  }

  /** Zeroes only the first byte, as RBF does, so that the file can be recovered. */
  remove({ name, position }: Entry): void {
    this.write(position, Uint8Array.of(0));
    this.byName.delete(foldCase(name));
    this.free.splice(this.free.findLastIndex((other) => other > position) + 1, 0, position);
  }

  private write(
    position: number,
    bytes: Uint8Array,
    descriptor: Descriptor = this.disk.readDescriptor(this.sector),
  ): void {
    writeData(this.disk, descriptor, position, bytes);
    descriptor.modified = this.disk.now;
    this.disk.writeDescriptor(descriptor);
    // This index may have been thrown out while in use, and another made that is now behind.
    this.disk.directories.set(this.sector, this);
  }
}
