import fs from 'node:fs';
import { dirname, posix } from 'node:path';
import type { Device } from '../../media/device.js';
import { openImage } from '../../media/image.js';
import { checkModuleName } from '../../module/rename.js';
import { onHostFile, Os9Error } from '../../os9/error.js';
import { fileIdentity, readHostFile } from '../../os9/host-files.js';
import { foldCase } from '../../os9/text.js';
import { parseLocation, withoutRootMark } from '../../rbf/location.js';
import { Volume } from '../../rbf/volume.js';
import { CallError } from '../call.js';
import type { CurrentDirectory } from '../io/process-io.js';
import type { FileSystem } from '../io/rbf/file-system.js';
import { HostFolder } from '../io/rbf/host-folder.js';
import { isInside } from '../io/rbf/host-tree.js';
import { ImageDisk } from '../io/rbf/image-disk.js';
import type { RunOptions } from './options.js';

const reservedNames = ['term', 'stdio', 'nil', 'pipe', 'init', 'kernel'];
const largestProgram = 64 << 20;

/** An image or a folder of the host. */
interface Place {
  name: string;
  realPath: string;
  disk: FileSystem;
  image?: Device;
}

/** The disks of one run: those given, and those that the two current directories need. */
export class Workspace {
  /** By device name. */
  readonly disks = new Map<string, FileSystem>();
  /** By identity. Two names for one place share a disk, and so its locks and its bitmap. */
  private readonly places = new Map<string, Place>();

  constructor(
    private readonly options: RunOptions,
    private readonly clock: () => Date,
  ) {}

  attachGivenDisks(): void {
    for (const [given, path] of Object.entries(this.options.disks ?? {})) {
      const name = foldCase(given.replace(/^\//, ''));
      checkModuleName(name);
      if (reservedNames.includes(name)) throw new Os9Error(`/${name} cannot be the name of a disk`);
      if (this.disks.has(name)) throw new Os9Error(`two disks are given for /${name}`);
      this.attach(name, withoutRootMark(path), !this.options.readOnly);
    }
  }

  dataDirectory(): CurrentDirectory {
    const directory = this.hostDirectory(this.options.folder ?? '.', ['dd', 'cwd']);
    // Programs count on a default device.
    if (!this.disks.has('dd')) this.disks.set('dd', this.diskOf(directory));
    return directory;
  }

  /** The program's file, and the directory that holds it. */
  program(): { bytes: Uint8Array; directory: CurrentDirectory } {
    const { image, path } = parseLocation(this.options.program);
    if (image === undefined) {
      const bytes = readHostFile(path, largestProgram);
      return { bytes, directory: this.hostDirectory(dirname(path), ['xd']) };
    }
    const place = this.places.get(fileIdentity(image)) ?? this.attach(this.freeName(['xd']), image);
    const volume = new Volume(place.image as Device);
    const bytes = volume.readFile(path);
    const { sector } = volume.stat(posix.dirname(path.replaceAll('\\', '/')));
    return { bytes, directory: { deviceName: place.name, directory: sector } };
  }

  /** A file beside the program, or in the CMDS of any disk. */
  findCommand(name: string, beside: CurrentDirectory): Uint8Array | undefined {
    let found = readIfThere(this.diskOf(beside), [name], beside.directory);
    for (const disk of this.disks.values()) found ??= readIfThere(disk, ['CMDS', name]);
    return found;
  }

  /** So that a run that is killed loses little of what the guest has written. */
  writeBuffers(): void {
    for (const { disk } of this.places.values()) if (disk instanceof ImageDisk) disk.writeTail();
  }

  close(): void {
    for (const { image } of this.places.values()) {
      try {
        if (image?.writable) image.flush();
      } finally {
        image?.close();
      }
    }
  }

  /** On the innermost disk that holds the folder; else it becomes a disk under one of `names`. */
  private hostDirectory(folder: string, names: string[]): CurrentDirectory {
    const real = realPath(folder);
    const holders = [...this.places.values()].filter((place) => isInside(place.realPath, real));
    const innermost = holders
      .sort((one, other) => other.realPath.length - one.realPath.length)
      .at(0);
    const { name, disk } =
      innermost ?? this.attach(this.freeName(names), folder, !this.options.readOnly);
    if (!(disk instanceof HostFolder)) throw new Os9Error(`${folder}: is not a folder`);
    return { deviceName: name, directory: disk.sectorOf(real) };
  }

  private diskOf({ deviceName }: CurrentDirectory): FileSystem {
    return this.disks.get(deviceName) as FileSystem;
  }

  private freeName(names: string[]): string {
    const last = names[names.length - 1];
    return names.find((name) => !this.disks.has(name)) ?? this.freeName([`${last}_`]);
  }

  private attach(name: string, path: string, write = false): Place {
    const identity = fileIdentity(path);
    const place = this.places.get(identity) ?? {
      name,
      realPath: realPath(path),
      ...this.openDisk(path, write),
    };
    this.places.set(identity, place);
    this.disks.set(name, place.disk);
    return place;
  }

  private openDisk(path: string, write: boolean): { disk: FileSystem; image?: Device } {
    const { text = false, onNote } = this.options;
    if (fs.statSync(path).isDirectory()) return { disk: new HostFolder(path, write, text) };
    const image = openImage(path, { write: write && mayWrite(path), onNote });
    return { disk: new ImageDisk(image, { clock: this.clock }), image };
  }
}

function realPath(path: string): string {
  return onHostFile(path, () => fs.realpathSync.native(path));
}

/** An image that cannot be written is a write-protected disk, not an error. */
function mayWrite(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
  } catch {
    return false;
  }
  return (fs.statSync(path).mode & 0o222) !== 0 && !path.endsWith('.gz');
}

function readIfThere(disk: FileSystem, names: string[], start?: number): Uint8Array | undefined {
  try {
    let sector: number | undefined = start ?? disk.rootSector;
    for (const name of names) sector &&= disk.lookup(sector, name)?.sector;
    if (sector === undefined) return undefined;
    const file = disk.open(sector);
    const bytes = file.read(0, largestProgram);
    file.close?.();
    return bytes;
  } catch (error) {
    if (error instanceof CallError || error instanceof Os9Error) return undefined;
    throw error;
  }
}
