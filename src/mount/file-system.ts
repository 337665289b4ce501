import { constants } from 'node:fs';
import { longestHeader, looksLikeModule } from '../module/scan.js';
import { Os9Error } from '../os9/error.js';
import { attributeBits } from '../rbf/attributes.js';
import type { FileStatus } from '../rbf/descriptor.js';
import { nameFault, splitPath } from '../rbf/names.js';
import type { Volume } from '../rbf/volume.js';
import { Refusal } from './errno.js';
import { attributesOf, executable } from './modes.js';
import { Names } from './names.js';

/** A name in the directory at sector `from`. */
interface Place {
  from: number;
  path: string;
}

/** A volume with the manners of a POSIX file system. A handle is a descriptor's sector. */
export class FileSystem {
  private readonly names: Names;
  private readonly openCounts = new Map<number, number>();
  private readonly written = new Set<number>();

  constructor(private readonly volume: Volume) {
    this.names = new Names(volume.is6809);
  }

  stat(path: string): FileStatus {
    return this.volume.fileAt(this.sectorOf(path), this.placeOf(path)).stat();
  }

  list(path: string): string[] {
    const entries = this.volume.entries({ from: this.sectorOf(path), path: '' });
    return ['.', '..', ...entries.map(({ name }) => this.names.shown(name))];
  }

  open(path: string, flags: number): number {
    const { sector, attributes } = this.stat(path);
    const writes = flags & (constants.O_WRONLY | constants.O_RDWR);
    if (writes && !(attributes & attributeBits.w)) throw new Refusal('EACCES');
    return this.opened(sector);
  }

  create(path: string, mode: number): number {
    const options = { attributes: attributesOf(mode) };
    return this.opened(this.volume.create(this.newPlace(path), options).sector);
  }

  read(path: string, handle: number, target: Uint8Array, position: number): number {
    const bytes = this.volume.fileAt(handle, this.placeOf(path)).read(position, target.length);
    target.set(bytes);
    return bytes.length;
  }

  write(path: string, handle: number, bytes: Uint8Array, position: number): void {
    this.volume.fileAt(handle, this.placeOf(path)).write(position, bytes);
    this.written.add(handle);
  }

  resize(path: string, size: number): void {
    const sector = this.sectorOf(path);
    this.volume.fileAt(sector, this.placeOf(path)).resize(size);
    this.written.add(sector);
    if (!this.openCounts.has(sector)) this.settle(sector);
  }

  /** What a close does to a written file: spare sectors go back, and a module may be run. */
  settle(handle: number): void {
    if (!this.written.delete(handle)) return;
    const file = this.volume.fileAt(handle);
    file.trim();
    if (looksLikeModule(file.read(0, longestHeader))) {
      file.setMetadata({ attributes: executable(file.stat().attributes) });
    }
  }

  /** Settles the files that are still open, and tells of those that keep a stand-in name. */
  finish(onNote?: (note: string) => void): void {
    for (const handle of this.written) this.settle(handle);
    for (const { name, path } of this.names.hasStandIns ? this.volume.walk() : []) {
      if (!this.names.isStandIn(name)) continue;
      onNote?.(`${this.placeOf(`/${path}`)}: is the name that "${this.names.shown(name)}" keeps`);
    }
  }

  release(handle: number): void {
    const count = this.openCounts.get(handle) ?? 0;
    if (count > 1) this.openCounts.set(handle, count - 1);
    else this.openCounts.delete(handle);
    this.settle(handle);
  }

  makeDirectory(path: string, mode: number): void {
    this.volume.makeDirectory(this.newPlace(path), { attributes: attributesOf(mode) });
  }

  remove(path: string): void {
    this.requireClosed(this.sectorOf(path));
    this.volume.delete(this.oldPlace(path));
  }

  rename(from: string, to: string): void {
    const replaced = this.find(to)?.sector;
    const replaces = replaced !== undefined && replaced !== this.sectorOf(from);
    if (replaces) this.requireClosed(replaced);
    const target = replaces ? this.oldPlace(to) : this.newPlace(to);
    this.volume.rename(this.oldPlace(from), target, { replace: true });
  }

  setMode(path: string, mode: number): void {
    const { sector, attributes } = this.stat(path);
    this.volume.fileAt(sector).setMetadata({ attributes: attributesOf(mode, attributes) });
  }

  setModified(path: string, modified: Date): void {
    this.volume.fileAt(this.sectorOf(path)).setMetadata({ modified });
  }

  private opened(sector: number): number {
    this.openCounts.set(sector, (this.openCounts.get(sector) ?? 0) + 1);
    return sector;
  }

  // FUSE keeps a deleted file until it is closed, but cannot know it under another letter case.
  private requireClosed(sector: number): void {
    if (this.openCounts.has(sector)) throw new Refusal('EBUSY');
  }

  // Name by name, because `...` and a backslash are ordinary to the host, but not in an RBF path.
  private find(path: string): { sector: number; name: string } | undefined {
    let found = { sector: this.volume.identification.rootSector, name: '' };
    for (const name of path.split('/').filter(Boolean)) {
      const lookup = (stored?: string) =>
        stored ? this.volume.lookup(found.sector, stored) : undefined;
      const entry = lookup(this.names.stored(name)) ?? lookup(this.names.standInFor(name));
      if (!entry) return undefined;
      found = entry;
    }
    return found;
  }

  private sectorOf(path: string): number {
    const found = this.find(path);
    if (!found) throw new Refusal('ENOENT');
    return found.sector;
  }

  private oldPlace(path: string): Place {
    const name = this.find(path)?.name;
    if (name === undefined) throw new Refusal('ENOENT');
    if (splitPath(name)[0] !== name) throw new Refusal('EINVAL');
    return { from: this.sectorOf(parentOf(path)), path: name };
  }

  private newPlace(path: string): Place {
    const name = this.names.forNewFile(path.slice(parentOf(path).length));
    const fault = nameFault(name, this.volume.is6809);
    if (fault) throw new Os9Error(`${this.placeOf(path)}: ${fault}`, 'E$BPNam');
    return { from: this.sectorOf(parentOf(path)), path: name };
  }

  private placeOf(path: string): string {
    return `${this.volume.device.name},${path.slice(1)}`;
  }
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}
