import type { Device } from './device.js';

/** A device that shows another one differently. As it stands, it changes nothing. */
export class Layer implements Device {
  constructor(protected readonly base: Device) {}

  get name(): string {
    return this.base.name;
  }

  get size(): number {
    return this.base.size;
  }

  get writable(): boolean {
    return this.base.writable;
  }

  get buffered(): boolean | undefined {
    return this.base.buffered;
  }

  read(position: number, target: Uint8Array): void {
    this.base.read(position, target);
  }

  write(position: number, bytes: Uint8Array): void {
    this.base.write(position, bytes);
  }

  flush(): void {
    this.base.flush();
  }

  close(): void {
    this.base.close();
  }
}

/** One way to read a file, with the words that tell the user of it. */
export interface Reading {
  device: Device;
  form: string[];
  /** How many sides of a floppy are read, where the container knows of tracks. */
  sides?: number;
  /** Where cylinder 1 starts, likewise. */
  cylinderOne?: number;
}

/** `reading` seen through one more layer. */
export function through(reading: Reading, device: Device, ...form: string[]): Reading {
  return { device, form: [...reading.form, ...form], sides: reading.sides };
}
