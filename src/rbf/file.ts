import { grow, shrink } from './allocate.js';
import { attributeBits } from './attributes.js';
import type { Content } from './content.js';
import {
  applyMetadata,
  statusOf,
  type Descriptor,
  type FileStatus,
  type Metadata,
} from './descriptor.js';
import { naming } from './disk.js';
import { dataOf, namedData, readData, resizeData, writeData } from './file-data.js';
import type { Volume } from './volume.js';

/**
 * A file or directory as bytes, for random access. It holds only the descriptor's sector, so it
 * survives a rename, needs no closing and agrees with every other handle on the same file.
 */
export class VolumeFile {
  constructor(
    private readonly volume: Volume,
    readonly sector: number,
    /** What messages call it. */
    readonly name: string,
  ) {}

  get size(): number {
    return this.inspect(({ size }) => size);
  }

  stat(): FileStatus {
    return this.inspect(statusOf);
  }

  /** Up to `length` bytes; fewer at the end of the file. */
  read(offset: number, length: number): Uint8Array {
    return this.inspect((file) => {
      const { size } = dataOf(this.volume.disk, file);
      const bytes = new Uint8Array(Math.max(Math.min(length, size - offset), 0));
      if (bytes.length > 0) readData(this.volume.disk, file, offset, bytes);
      return bytes;
    });
  }

  /** The present bytes, to be read piece by piece or written to another file. */
  content(): Content {
    return this.inspect((file) => namedData(this.volume.disk, file, this.name));
  }

  /** Overwrites in place and extends; a gap reads as zeros. `trim` when done with extending. */
  write(offset: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.change((file) => {
      writeData(this.volume.disk, file, offset, bytes);
      file.modified = this.volume.disk.now;
    });
  }

  resize(size: number): void {
    this.change((file) => {
      resizeData(this.volume.disk, file, size);
      file.modified = this.volume.disk.now;
    });
  }

  /** Allocates room for `size` bytes without changing the size. */
  reserve(size: number): void {
    this.change((file) => grow(this.volume.disk, file, size));
  }

  /** Gives back the spare sectors that growing took, as RBF does on close. */
  trim(): void {
    this.change((file) => shrink(this.volume.disk, file, file.size));
  }

  setMetadata(metadata: Metadata): void {
    this.change((file) => applyMetadata(file, metadata));
  }

  /** Turns a directory into a plain file, as OS-9 does before it deletes one. */
  clearDirectoryBit(): void {
    this.change((file) => (file.attributes &= ~attributeBits.d));
  }

  private inspect<Result>(look: (file: Descriptor) => Result): Result {
    return naming(this.name, () => look(this.volume.disk.readDescriptor(this.sector)));
  }

  private change(edit: (file: Descriptor) => void): void {
    const { disk } = this.volume;
    this.volume.transaction(() => {
      this.inspect((file) => {
        edit(file);
        disk.writeDescriptor(file);
        disk.directories.delete(this.sector);
      });
    });
  }
}
