import { mediaOf } from '../../../machine/disk-driver.js';
import { readBytes, type Device } from '../../../media/device.js';
import type { Metadata } from '../../../rbf/descriptor.js';
import type { Entry } from '../../../rbf/directory.js';
import { Volume, type VolumeOptions } from '../../../rbf/volume.js';
import { fail } from '../../call.js';
import type { FileData, FileSystem } from './file-system.js';
import { ImageFile, type Tail } from './image-file.js';

/** An RBF volume on a device, which may be blank until the guest formats it. */
export class ImageDisk implements FileSystem {
  tail?: Tail;
  private loaded?: Volume;

  constructor(
    private readonly device: Device,
    private readonly options: VolumeOptions,
  ) {}

  get sectorSize(): number {
    return this.loaded?.identification.sectorSize ?? mediaOf(this.device).sectorSize;
  }

  get rootSector(): number {
    return this.volume.identification.rootSector;
  }

  get writable(): boolean {
    return this.device.writable;
  }

  lookup(directory: number, name: string): Entry | undefined {
    return this.volume.lookup(directory, name);
  }

  readDescriptor(sector: number): Uint8Array {
    if (sector >= this.volume.identification.totalSectors) fail('E$Sect');
    return this.volume.disk.readSector(sector);
  }

  open(sector: number): FileData {
    return new ImageFile(this, sector);
  }

  openWhole(): FileData {
    const { device } = this;
    const { size } = mediaOf(device);
    return {
      size,
      read: (position, count) => {
        this.writeTail();
        return readBytes(device, position, Math.max(Math.min(count, size - position), 0));
      },
      write: (position, bytes) => {
        if (position + bytes.length > size) fail('E$Full');
        this.writeTail();
        this.loaded = undefined;
        device.write(position, bytes);
      },
      resize: () => fail('E$BMode'),
    };
  }

  create(directory: number, name: string, metadata: Metadata): void {
    this.volume.create({ from: directory, path: name }, metadata);
  }

  makeDirectory(directory: number, name: string, metadata: Metadata): void {
    this.volume.makeDirectory({ from: directory, path: name }, metadata);
  }

  delete(directory: number, name: string): void {
    this.volume.delete({ from: directory, path: name });
  }

  setMetadata(sector: number, metadata: Metadata): void {
    this.volume.fileAt(sector).setMetadata(metadata);
  }

  touch(sector: number): void {
    this.setMetadata(sector, { modified: this.volume.disk.clock() });
  }

  clearDirectoryBit(sector: number): void {
    if (this.volume.entries({ from: sector, path: '' }).length > 0) fail('E$DNE');
    this.volume.fileAt(sector).clearDirectoryBit();
  }

  /** For any use but adding to the tail, which it writes first. */
  get volume(): Volume {
    this.writeTail();
    return (this.loaded ??= new Volume(this.device, this.options));
  }

  writeTail(): void {
    const { tail } = this;
    this.tail = undefined;
    if (tail)
      this.volume.fileAt(tail.sector).write(tail.start, tail.bytes.subarray(0, tail.length));
  }
}
