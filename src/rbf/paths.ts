import { didYouMean } from '../os9/suggest.js';
import { isDirectory } from './descriptor.js';
import { Directory } from './directory.js';
import { UnnamedError, type Disk } from './disk.js';
import { is6809Volume } from './geometry.js';
import type { Slot } from './links.js';
import { isDotName, nameFault, splitPath } from './names.js';

/** A path from the root, or from the directory whose descriptor lies at sector `from`. */
export type Path = string | { from: number; path: string };

/** What messages call a path: `disk.img,CMDS/dir`. */
export function placeOf({ device }: Disk, path: Path): string {
  if (typeof path === 'string') return `${device.name},${path}`;
  return `${device.name},${path.path || `(sector ${path.from})`}`;
}

export function findSector(disk: Disk, path: Path): number | undefined {
  const { sector, missing } = follow(disk, ...startAndNames(disk, path));
  return missing === undefined ? sector : undefined;
}

export function sectorAt(disk: Disk, path: Path): number {
  return reach(disk, ...startAndNames(disk, path));
}

/** The slot of a name that exists. */
export function usedSlot(disk: Disk, path: Path): Required<Slot> {
  const { directory, name, entry } = slotAt(disk, path);
  if (!entry) throw notFound(disk, directory.sector, name);
  return { directory, name, entry };
}

/** The slot for a new file. It is in use only if `replace` allows that. */
export function freeSlot(disk: Disk, path: Path, replace = false): Slot {
  const slot = slotAt(disk, path);
  if (slot.entry && !replace) throw new UnnamedError('already exists', 'E$CEF');
  const fault = slot.entry ? undefined : nameFault(slot.name, is6809Volume(disk.identification));
  if (fault) throw new UnnamedError(fault, 'E$BPNam');
  return slot;
}

function slotAt(disk: Disk, path: Path): Slot {
  const [start, names] = startAndNames(disk, path);
  const name = names.pop();
  if (name === undefined || isDotName(name)) {
    throw new UnnamedError('needs the name of a file or directory below the root', 'E$BPNam');
  }
  const directory = Directory.at(disk, reach(disk, start, names));
  return { directory, name, entry: directory.find(name) };
}

function startAndNames(disk: Disk, path: Path): [number, string[]] {
  if (typeof path === 'string') return [disk.identification.rootSector, splitPath(path)];
  return [path.from, splitPath(path.path)];
}

function reach(disk: Disk, start: number, names: string[]): number {
  const { sector, missing } = follow(disk, start, names);
  if (missing !== undefined) throw notFound(disk, sector, missing);
  return sector;
}

/** Goes as far as the names lead. */
function follow(disk: Disk, start: number, names: string[]): { sector: number; missing?: string } {
  let sector = start;
  for (const name of names) {
    const entry = directoryAt(disk, sector)?.find(name);
    if (!entry) return { sector, missing: name };
    sector = entry.sector;
  }
  return { sector };
}

function directoryAt(disk: Disk, sector: number): Directory | undefined {
  const isOne = disk.directories.has(sector) || isDirectory(disk.readDescriptor(sector));
  return isOne ? Directory.at(disk, sector) : undefined;
}

function notFound(disk: Disk, parent: number, name: string): UnnamedError {
  const names = directoryAt(disk, parent)?.entries.map((entry) => entry.name);
  if (!names) return new UnnamedError('part of the path is not a directory', 'E$PNNF');
  const hint = didYouMean(
    name,
    names.filter((other) => !isDotName(other)),
  );
  return new UnnamedError(`no file or directory "${name}"${hint}`, 'E$PNNF');
}
