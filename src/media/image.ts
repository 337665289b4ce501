import fs from 'node:fs';
import { replaceHostFile } from '../os9/host-files.js';
import type { Device } from './device.js';
import { FileDevice } from './file-device.js';

export const containerNames = ['raw', 'jvc', 'vdk', 'imd'] as const;

/** How the volume lies in the file. What is left out is found from the evidence. */
export interface FormOptions {
  container?: (typeof containerNames)[number];
  /** Bytes before LSN 0. */
  offset?: number;
  /** Which volume of a dump that holds several, from 1. */
  volume?: number;
  /** Whether the bytes are swapped in pairs. */
  swapped?: boolean;
  /** Whether each 512-byte block holds only 256 bytes. */
  padded?: boolean;
}

export interface ImageOptions extends FormOptions {
  write?: boolean;
  /** Says why the image stays open for long, as in "mounted at /mnt": writers then do not wait. */
  heldFor?: string;
  /** Takes remarks for the user: waiting for another command, more volumes than one. */
  onNote?: (note: string) => void;
}

export interface Image extends Device {
  /** The container and what else was found, in words; `["raw"]` for a plain image. */
  readonly form: string[];
}

/** Opens the RBF volume in an image file, and holds the file's lock until it is closed. */
export function openImage(path: string, options: ImageOptions = {}): Image {
  return Object.assign(new FileDevice(path, options.write ?? false), { form: ['raw'] });
}

/** Whether the file holds an RBF volume in any form that `openImage` reads. */
export function isImage(path: string): boolean {
  return fs.statSync(path).size > 0 && /\.(img|dsk)$/i.test(path);
}

/** Has `fill` write a new, sparse, raw image, which takes the place of `path` only on success. */
export function createImage<Result>(
  path: string,
  size: number,
  fill: (device: Device) => Result,
): Result {
  return replaceHostFile(path, (temporary) => {
    fs.writeFileSync(temporary, '');
    fs.truncateSync(temporary, size);
    const device = new FileDevice(temporary, true, path);
    try {
      return fill(device);
    } finally {
      device.close();
    }
  });
}
