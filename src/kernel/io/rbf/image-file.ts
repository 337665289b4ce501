import { sectorCount } from '../../../rbf/descriptor.js';
import type { VolumeFile } from '../../../rbf/file.js';
import type { Volume } from '../../../rbf/volume.js';
import type { FileData } from './file-system.js';

const longestTail = 0x10000;

/**
 * Bytes added to a file and not yet written, since a transaction for each line is slow. They fit
 * into sectors that the file already has, so a full disk is still told at the right write.
 */
export interface Tail {
  sector: number;
  start: number;
  bytes: Uint8Array;
  length: number;
}

/** A file or directory of an image. */
export class ImageFile implements FileData {
  private readonly isDirectory: boolean;
  private hasSpareRoom = false;

  constructor(
    private readonly disk: { readonly volume: Volume; readonly sectorSize: number; tail?: Tail },
    private readonly sector: number,
  ) {
    this.isDirectory = this.file.stat().isDirectory;
  }

  get size(): number {
    const { tail } = this.disk;
    return tail?.sector === this.sector ? tail.start + tail.length : this.file.size;
  }

  read(position: number, count: number): Uint8Array {
    return this.file.read(position, count);
  }

  write(position: number, bytes: Uint8Array): void {
    const { tail } = this.disk;
    const continues = tail?.sector === this.sector && position === tail.start + tail.length;
    if (continues && tail.length + bytes.length <= tail.bytes.length) {
      tail.bytes.set(bytes, tail.length);
      tail.length += bytes.length;
    } else {
      this.growing.write(position, bytes);
      if (!this.isDirectory) this.startTail(position + bytes.length);
    }
  }

  resize(size: number): void {
    this.growing.resize(size);
  }

  /** The size is only an estimate, so one that would crowd the disk is passed over. */
  reserve(size: number): void {
    const { volume, sectorSize } = this.disk;
    if (size <= (volume.freeSpace().largestFreeBlock * sectorSize) / 2) this.growing.reserve(size);
  }

  close(): void {
    if (this.hasSpareRoom) this.file.trim();
  }

  private get file(): VolumeFile {
    return this.disk.volume.fileAt(this.sector);
  }

  private get growing(): VolumeFile {
    this.hasSpareRoom = !this.isDirectory;
    return this.file;
  }

  private startTail(start: number): void {
    const { size, segments } = this.file.stat();
    if (start !== size) return;
    const room = Math.min(sectorCount(segments) * this.disk.sectorSize - size, longestTail);
    this.disk.tail = { sector: this.sector, start, bytes: Buffer.allocUnsafe(room), length: 0 };
  }
}
