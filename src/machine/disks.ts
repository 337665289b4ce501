import type { Device } from '../media/device.js';
import { foldCase } from '../os9/text.js';

/** The drives, by device name without the slash. Names for one drive share one Device. */
export class Disks {
  private readonly devices = new Map<string, Device>();

  attach(name: string, device: Device): void {
    this.devices.set(foldCase(name), device);
  }

  /** A drive without a disk is E$NotRdy to the guest. */
  find(name: string): Device | undefined {
    return this.devices.get(foldCase(name));
  }
}
