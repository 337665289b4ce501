import type { CpuModel } from '../cpu/models.js';
import type { Device } from '../media/device.js';
import type { FormOptions } from '../media/image.js';
import type { Step } from './steps.js';

/** The path of an image, or a device that the caller opens and closes. */
export type DiskSource = string | Device;

export const traceKinds = ['calls', 'instructions'] as const;

export interface BootOptions {
  /** The system disk. It is also where the boot comes from, unless `bootfile` is given. */
  image?: DiskSource;
  /** How `image` lies in its file, where the evidence is not enough. */
  form?: FormOptions;
  /** A bootfile or a ROM image, as a path or as bytes. */
  bootfile?: string | Uint8Array;
  /** More disks, by device name. */
  disks?: Record<string, DiskSource>;
  /** Files of modules to add. Each takes the place of any module of its name. */
  add?: (string | Uint8Array)[];
  /** Modules to take out of the boot. */
  drop?: string[];
  /** Modules that are not to be replaced or dropped. */
  keep?: string[];
  /** Serial drivers to replace besides the console's. */
  replace?: string[];
  /** `builtin` runs the boot on the built-in kernel in place of its own. */
  kernel?: 'builtin';
  cpu?: CpuModel;
  /** In bytes. */
  ram?: number;
  date?: Date;
  /** Lets the guest change the disks. Otherwise what it writes is kept in memory. */
  write?: boolean;
  /** Boots although a module is damaged. */
  force?: boolean;
  /** Makes every warning a failure. */
  strict?: boolean;
  translate?: boolean;
  steps?: Step[];
  /** Seconds of virtual time for each step. */
  timeout?: number;
  /** Seconds of real time for the whole run. */
  wallTimeout?: number;
  trace?: (typeof traceKinds)[number][];
  onTrace?: (line: string) => void;
  /** The console's bytes as they come, echo included. They are valid during the call only. */
  onConsole?: (bytes: Uint8Array) => void;
  /** Remarks on the images, such as waiting for a lock. */
  onNote?: (note: string) => void;
}

export const defaultTimeout = 60;
export const defaultWallTimeout = 300;
