// What RBF needs of a disk, which is an image or a host folder.
import { descriptorHead, type Metadata } from '../../../rbf/descriptor.js';
import type { Entry } from '../../../rbf/directory.js';
import type { RecordOf } from '../../../os9/layout.js';

/** An open file, directory or whole device, as bytes. */
export interface FileData {
  readonly size: number;
  /** Whether an LF ends a line too. */
  readonly hasHostLineEnds?: boolean;
  /** Fewer than `count` bytes only at the end. */
  read(position: number, count: number): Uint8Array;
  write(position: number, bytes: Uint8Array): void;
  resize(size: number): void;
  /** Sets room aside for I$Create's initial size. */
  reserve?(size: number): void;
  close?(): void;
}

/** Files are known by the sector of their descriptor, which a host folder makes up. */
export interface FileSystem {
  readonly sectorSize: number;
  readonly rootSector: number;
  readonly writable: boolean;
  lookup(directory: number, name: string): Entry | undefined;
  readDescriptor(sector: number): Uint8Array;
  open(sector: number): FileData;
  /** The `@` file. */
  openWhole(): FileData;
  create(directory: number, name: string, metadata: Metadata): void;
  makeDirectory(directory: number, name: string, metadata: Metadata): void;
  delete(directory: number, name: string): void;
  setMetadata(sector: number, metadata: Metadata): void;
  /** Dates a file that is opened for writing. A host folder leaves that to the host. */
  touch?(sector: number): void;
  /** Only for an empty directory, as the step before deleting it. */
  clearDirectoryBit(sector: number): void;
}

export type FileHead = RecordOf<typeof descriptorHead>;

export function readHead(disk: FileSystem, sector: number): FileHead {
  return descriptorHead.read(disk.readDescriptor(sector));
}
