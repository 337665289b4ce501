import fs from 'node:fs';
import { onHostFile, Os9Error } from '../os9/error.js';
import { requireWritable, type Device } from './device.js';

/** A host file as it is. Nothing is buffered, so a killed process loses no finished write. */
export class FileDevice implements Device {
  size: number;
  private descriptor: number | undefined;

  constructor(
    path: string,
    readonly writable: boolean,
    readonly name = path,
  ) {
    const status = onHostFile(name, () => fs.statSync(path));
    if (!status.isFile() && !status.isBlockDevice()) {
      const kind = status.isDirectory() ? 'a folder' : 'a pipe or a character device';
      throw new Os9Error(`${name}: is ${kind}, not a disk image`);
    }
    if (writable && (status.mode & 0o222) === 0) {
      throw new Os9Error(`${name}: is read-only`, 'E$WP');
    }
    this.descriptor = onHostFile(name, () => fs.openSync(path, writable ? 'r+' : 'r'));
    this.size = status.size;
    if (!status.isFile()) this.onFile((drive) => (this.size = measureDrive(drive)));
  }

  read(position: number, target: Uint8Array): void {
    this.onFile((file) => {
      for (let done = 0; done < target.length;) {
        const count = fs.readSync(file, target, done, target.length - done, position + done);
        if (count === 0) return void target.fill(0, done);
        done += count;
      }
    });
  }

  write(position: number, bytes: Uint8Array): void {
    requireWritable(this);
    this.onFile((file) => {
      for (let done = 0; done < bytes.length;) {
        done += fs.writeSync(file, bytes, done, bytes.length - done, position + done);
      }
    });
    this.size = Math.max(this.size, position + bytes.length);
  }

  truncate(size: number): void {
    this.onFile((file) => fs.ftruncateSync(file, size));
    this.size = size;
  }

  flush(): void {
    if (this.writable) this.onFile(fs.fsyncSync);
  }

  close(): void {
    if (this.descriptor !== undefined) this.onFile(fs.closeSync);
    this.descriptor = undefined;
  }

  private onFile(work: (descriptor: number) => void): void {
    const { descriptor } = this;
    if (descriptor === undefined) throw new Os9Error(`${this.name}: is closed`, 'E$NotRdy');
    onHostFile(this.name, () => work(descriptor));
  }
}

// The host gives a drive no size, so the end is found by halving.
function measureDrive(drive: number): number {
  const blockSize = 512;
  const block = new Uint8Array(blockSize);
  let size = 0;
  for (let step = 2 ** 42; step >= blockSize; step /= 2) {
    if (fs.readSync(drive, block, 0, blockSize, size + step - blockSize) > 0) size += step;
  }
  return size;
}
