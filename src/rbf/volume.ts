import type { Device } from '../media/device.js';
import type { Identification } from '../media/identification.js';
import { currentTime } from '../os9/dates.js';
import type { FaultError } from '../os9/error.js';
import { bootPointer, readBoot, setBootPointer, type BootPointer } from './boot.js';
import { requireSound } from './check.js';
import type { ProgressListener } from './commit.js';
import { createDirectory, createFile } from './create.js';
import { contentOf, noContent, readAll, type Content } from './content.js';
import { isDirectory, statusOf, type FileStatus, type Metadata } from './descriptor.js';
import { Directory, type Entry } from './directory.js';
import { Disk, naming, UnnamedError } from './disk.js';
import { VolumeFile } from './file.js';
import { is6809Volume } from './geometry.js';
import { dropLink, isWithin, moveEntry, requireEmpty, unlinkTree } from './links.js';
import { decodeName, isDotName, splitPath } from './names.js';
import { findSector, freeSlot, placeOf, sectorAt, usedSlot, type Path } from './paths.js';
import { faultOf, walkTree } from './walk.js';

export interface VolumeOptions {
  /** The time for new and changed files. */
  clock?: () => Date;
  /** Write without first checking the structure, as OS-9 itself does. */
  unchecked?: boolean;
}

export interface WriteOptions extends Metadata {
  /** Let the new file take the place of one that has the name. */
  replace?: boolean;
  /** Keep the data in one piece, as a classic boot must be. */
  contiguous?: boolean;
}

export interface ListedFile extends FileStatus {
  name: string;
  path: string;
}

export interface ListOptions {
  /** How many levels to go down. */
  depth?: number;
  /** By name, and not in the order of the disk. */
  sorted?: boolean;
  /** Takes what cannot be read, and the listing goes on. Without it, damage is thrown. */
  onFault?: (fault: FaultError) => void;
}

export interface FreeSpace {
  totalSectors: number;
  freeSectors: number;
  largestFreeBlock: number;
}

/** An RBF file system on a device. Each call that changes it happens wholly or not at all. */
export class Volume {
  /** The level of sectors and descriptors, for the tools that check and mend. */
  readonly disk: Disk;
  private isTrusted: boolean;

  constructor(
    readonly device: Device,
    options: VolumeOptions = {},
  ) {
    this.disk = new Disk(device, options.clock ?? currentTime);
    this.isTrusted = options.unchecked ?? false;
  }

  /** LSN 0: the geometry, the root's sector and more. */
  get identification(): Identification {
    return this.disk.identification;
  }

  get name(): string {
    return decodeName(this.identification.name);
  }

  get is6809(): boolean {
    return is6809Volume(this.identification);
  }

  /**
   * Makes all that `work` does reach the device together, or, if it throws, none of it. Content
   * is read only at the end, so it must stay as it is until then.
   */
  transaction<Result>(work: () => Result, onProgress?: ProgressListener): Result {
    if (!this.isTrusted && this.device.writable && !this.disk.inTransaction)
      requireSound(this.disk);
    this.isTrusted = true;
    return this.disk.transaction(work, onProgress);
  }

  /** Forgets what was read, after a write to the device from outside. */
  reload(): void {
    this.disk.reload();
  }

  close(): void {
    this.device.close();
  }

  /** The status of a file or directory, if there is one. */
  find(path: Path): FileStatus | undefined {
    return this.inspect(path, () => {
      const sector = findSector(this.disk, path);
      return sector === undefined ? undefined : statusOf(this.disk.readDescriptor(sector));
    });
  }

  stat(path: Path): FileStatus {
    return this.open(path).stat();
  }

  /** The entry of one name in the directory at `sector`, the dots included. */
  lookup(sector: number, name: string): Entry | undefined {
    return this.inspect({ from: sector, path: name }, () =>
      Directory.at(this.disk, sector).find(name),
    );
  }

  /** The names in a directory, without reading their descriptors. */
  entries(path: Path = ''): Entry[] {
    return this.inspect(path, () => {
      const { entries } = Directory.at(this.disk, sectorAt(this.disk, path));
      return entries.filter(({ name }) => !isDotName(name));
    });
  }

  list(path: Path = '', options: ListOptions = {}): ListedFile[] {
    return [...this.walk(path, { ...options, depth: 1 })];
  }

  /** All below a directory, each directory before what it holds. */
  *walk(path: Path = '', { depth, sorted, onFault }: ListOptions = {}): Generator<ListedFile> {
    const start = this.inspect(path, () => {
      const sector = sectorAt(this.disk, path);
      if (isDirectory(this.disk.readDescriptor(sector))) return sector;
      throw new UnnamedError('is not a directory', 'E$FNA');
    });
    const prefix = splitPath(typeof path === 'string' ? path : path.path).join('/');
    for (const visit of walkTree(this.disk, start, prefix, { depth, sorted, aliases: true })) {
      const { name, descriptor, earlier } = visit;
      const fault = faultOf(this.disk, visit);
      if (fault && !onFault) throw fault;
      if (fault) onFault?.(fault);
      if (descriptor && visit.parent && !earlier) {
        yield Object.assign(statusOf(descriptor), { name, path: visit.path });
      }
    }
  }

  /** A file, or a directory as raw bytes, for random access. */
  open(path: Path): VolumeFile {
    const sector = this.inspect(path, () => sectorAt(this.disk, path));
    return new VolumeFile(this, sector, placeOf(this.disk, path));
  }

  /** The file whose descriptor lies at `sector`. */
  fileAt(sector: number, name = placeOf(this.disk, { from: sector, path: '' })): VolumeFile {
    return new VolumeFile(this, sector, name);
  }

  readFile(path: Path): Uint8Array {
    const file = this.open(path);
    this.inspect(path, () => {
      if (file.stat().isDirectory) throw new UnnamedError('is a directory', 'E$FNA');
    });
    return readAll(file.content());
  }

  /** Makes a file. One that it replaces stays whole until the new one is, so both must fit. */
  writeFile(path: Path, data: Uint8Array | Content, options: WriteOptions = {}): VolumeFile {
    const { disk } = this;
    const content = data instanceof Uint8Array ? contentOf(data) : data;
    return this.change(path, () => {
      const { sector } = createFile(disk, freeSlot(disk, path, options.replace), content, options);
      return this.fileAt(sector, placeOf(disk, path));
    });
  }

  /** Makes an empty file, to be written by random access. */
  create(path: Path, options: WriteOptions = {}): VolumeFile {
    return this.writeFile(path, noContent, options);
  }

  /** With `parents`, also makes those that are missing, and accepts a directory that exists. */
  makeDirectory(path: Path, options: Metadata & { parents?: boolean } = {}): FileStatus {
    const { disk } = this;
    return this.change(path, () => {
      const existing = options.parents ? this.find(path) : undefined;
      if (existing?.isDirectory) return existing;
      if (options.parents && !existing) this.makeDirectory(parentOf(path), options);
      return statusOf(createDirectory(disk, freeSlot(disk, path), options));
    });
  }

  /** Deletes a file or an empty directory; with `recursive`, any. If that is the boot, none is. */
  delete(path: Path, { recursive = false } = {}): void {
    this.change(path, () => {
      for (const sector of this.unlink(path, recursive)) this.release(sector);
    });
  }

  /** Takes away the name of a file that is still open. Its clusters stay until `release`. */
  detach(path: Path): number {
    return this.change(path, () => this.unlink(path, false)[0]);
  }

  /** Ends what `detach` began. */
  release(sector: number): void {
    const { disk } = this;
    this.change({ from: sector, path: '' }, () => dropLink(disk, disk.readDescriptor(sector)));
  }

  /** Renames or moves. With `replace`, a file replaces a file, and a directory an empty one. */
  rename(from: Path, to: Path, { replace = false } = {}): void {
    const { disk } = this;
    const { directory, entry } = this.inspect(from, () => usedSlot(disk, from));
    this.change(to, () => {
      const movesDirectory = isDirectory(disk.readDescriptor(entry.sector));
      const changesCase = findSector(disk, to) === entry.sector;
      const slot = freeSlot(disk, to, replace || changesCase);
      if (movesDirectory && isWithin(disk, slot.directory.sector, entry.sector)) {
        throw new UnnamedError('a directory cannot move into itself', 'E$BPNam');
      }
      if (slot.entry && !changesCase) {
        if (movesDirectory) requireEmpty(disk, slot.entry.sector);
        else if (this.stat(to).isDirectory) throw new UnnamedError('is a directory', 'E$FNA');
      }
      moveEntry(disk, directory, entry, slot);
    });
  }

  setMetadata(path: Path, metadata: Metadata): void {
    this.open(path).setMetadata(metadata);
  }

  /** DD_BT and DD_BSZ, if the volume has a boot. */
  get boot(): BootPointer | undefined {
    return bootPointer(this.disk);
  }

  setBoot(boot: BootPointer | undefined): void {
    this.transaction(() => setBootPointer(this.disk, boot));
  }

  /** The bytes that a boot ROM would load, if the volume has a boot. */
  readBoot(): Uint8Array | undefined {
    const { boot } = this;
    return boot && naming(`${this.device.name}: the boot`, () => readBoot(this.disk, boot));
  }

  freeSpace(): FreeSpace {
    const { totalSectors, clusterSize } = this.identification;
    let [free, largest] = [0, 0];
    for (const { count } of this.disk.bitmap.used.runs(false)) {
      [free, largest] = [free + count, Math.max(largest, count)];
    }
    return {
      totalSectors,
      freeSectors: free * clusterSize,
      largestFreeBlock: largest * clusterSize,
    };
  }

  private unlink(path: Path, recursive: boolean): number[] {
    const { directory, entry } = usedSlot(this.disk, path);
    if (!recursive && this.stat(path).isDirectory) requireEmpty(this.disk, entry.sector);
    return unlinkTree(this.disk, directory, entry);
  }

  private inspect<Result>(path: Path, work: () => Result): Result {
    return naming(placeOf(this.disk, path), work);
  }

  private change<Result>(path: Path, work: () => Result): Result {
    return this.transaction(() => this.inspect(path, work));
  }
}

function parentOf(path: Path): Path {
  if (typeof path === 'string') return splitPath(path).slice(0, -1).join('/');
  return { from: path.from, path: parentOf(path.path) as string };
}
