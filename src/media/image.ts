import fs from 'node:fs';
import { Os9Error } from '../os9/error.js';
import { replaceHostFile } from '../os9/host-files.js';
import { detect, holdsVolume } from './detect.js';
import type { Device } from './device.js';
import { FileDevice } from './file-device.js';
import type { FormOptions } from './form-options.js';
import { Layer, type Reading } from './layer.js';
import { lockImage, withLocks, type Lock, type LockOptions } from './lock.js';

export type { FormOptions };
export type ImageOptions = FormOptions & LockOptions;

export interface Image extends Device {
  /** The container and what else was found, in words; `["raw"]` for a plain image. */
  readonly form: string[];
}

class LockedImage extends Layer implements Image {
  readonly form: string[];
  /** The length of the file at each size from which the volume has grown. */
  private readonly fileSizes = new Map<number, number>();

  constructor(
    { device, form }: Reading,
    private readonly file: FileDevice,
    private readonly lock: Lock,
  ) {
    super(device);
    this.form = form;
  }

  override read(position: number, target: Uint8Array): void {
    this.lock.renew();
    super.read(position, target);
  }

  override write(position: number, bytes: Uint8Array): void {
    this.lock.renew();
    if (position + bytes.length > this.size) this.fileSizes.set(this.size, this.file.size);
    super.write(position, bytes);
  }

  truncate(size: number): void {
    const fileSize = this.fileSizes.get(size) ?? this.file.size;
    if (fileSize < this.file.size) this.file.truncate(fileSize);
  }

  override close(): void {
    try {
      super.close();
    } finally {
      this.lock.release();
    }
  }
}

/** Opens the RBF volume in an image file, and holds the file's lock until it is closed. */
export function openImage(path: string, options: ImageOptions = {}): Image {
  const lock = lockImage(path, options);
  let file: FileDevice | undefined;
  try {
    file = new FileDevice(path, options.write ?? false);
    return new LockedImage(detect(file, options, options.onNote), file, lock);
  } catch (error) {
    file?.close();
    lock.release();
    throw error;
  }
}

/** Whether the file is a disk image that `openImage` reads. It looks briefly and takes no lock. */
export function isImage(path: string): boolean {
  let file: Device | undefined;
  try {
    file = new FileDevice(path, false);
    return holdsVolume(file);
  } catch (error) {
    if (error instanceof Os9Error) return false;
    throw error;
  } finally {
    file?.close();
  }
}

/** Has `fill` write a new, sparse, raw image, which takes the place of `path` only on success. */
export function createImage<Result>(
  path: string,
  size: number,
  fill: (device: Device) => Result,
): Result {
  const make = (temporary: string) => {
    if (temporary !== path) {
      fs.writeFileSync(temporary, '');
      fs.truncateSync(temporary, size);
    }
    const device = new FileDevice(temporary, true, path);
    try {
      if (device.size < size)
        throw new Os9Error(`${path}: the drive has only ${device.size} bytes`);
      return fill(device);
    } finally {
      device.close();
    }
  };
  return withLocks([{ path, write: true }], () => replaceHostFile(path, make));
}
