import { notAnImage } from '../media/detect.js';
import type { Device } from '../media/device.js';
import { openImage, type FormOptions } from '../media/image.js';
import { Overlay } from '../media/overlay.js';
import { checkModuleName } from '../module/rename.js';
import { Os9Error } from '../os9/error.js';
import { fileIdentity } from '../os9/host-files.js';
import { foldCase } from '../os9/text.js';
import { withoutRootMark } from '../rbf/location.js';
import type { BootOptions, DiskSource } from './options.js';

/** The disks of one run. Unless it may write, the guest sees each through an overlay. */
export class Drives {
  image?: Device;
  /** By device name. */
  readonly others = new Map<string, Device>();
  private readonly opened: Device[] = [];
  private readonly claimed = new Set<DiskSource>();

  constructor(private readonly options: BootOptions) {}

  open(): void {
    const { image, form, disks = {} } = this.options;
    if (image !== undefined) this.image = this.openSystemDisk(image, form);
    for (const [given, source] of Object.entries(disks)) {
      const name = foldCase(given.replace(/^\//, ''));
      checkModuleName(name);
      if (this.others.has(name)) throw new Os9Error(`two disks are given for /${name}`);
      this.others.set(name, this.openOne(source));
    }
  }

  close(): void {
    for (const device of this.opened.splice(0)) {
      try {
        if (this.options.write) device.flush();
      } finally {
        device.close();
      }
    }
  }

  private openSystemDisk(image: DiskSource, form?: FormOptions): Device {
    try {
      return this.openOne(image, form);
    } catch (error) {
      if (error instanceof Os9Error && error.message.endsWith(notAnImage)) {
        error.message += '; a bootfile or a ROM is given with --bootfile';
      }
      throw error;
    }
  }

  private openOne(given: DiskSource, form?: FormOptions): Device {
    const source = typeof given === 'string' ? withoutRootMark(given) : given;
    const { write, onNote } = this.options;
    if (write) this.claim(source);
    if (typeof source !== 'string') return write ? source : new Overlay(source);
    const device = openImage(source, { ...form, write, onNote });
    this.opened.push(device);
    return write ? device : new Overlay(device);
  }

  /** RBF caches each drive's bitmap, so two drives that wrote to one image would ruin it. */
  private claim(source: DiskSource): void {
    const name = typeof source === 'string' ? source : source.name;
    const identity = typeof source === 'string' ? fileIdentity(source) : source;
    if (this.claimed.has(identity)) {
      throw new Os9Error(`${name}: cannot be written through two drives at once`, 'E$Share');
    }
    this.claimed.add(identity);
  }
}
