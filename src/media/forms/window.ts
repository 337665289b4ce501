import { Os9Error } from '../../os9/error.js';
import { roundUp } from '../../os9/numbers.js';
import type { Device } from '../device.js';
import { smallestSectorSize } from '../identification.js';
import { Layer } from '../layer.js';

/** The part of a device from `start` on. Nothing is written beyond `limit` bytes of it. */
export class Window extends Layer {
  constructor(
    base: Device,
    private readonly start: number,
    private readonly limit = Infinity,
  ) {
    super(base);
  }

  override get size(): number {
    return Math.max(0, Math.min(this.base.size - this.start, this.limit));
  }

  override read(position: number, target: Uint8Array): void {
    const inside = Math.max(0, this.limit - position);
    this.base.read(this.start + position, target.subarray(0, inside));
    target.fill(0, inside);
  }

  override write(position: number, bytes: Uint8Array): void {
    const end = position + bytes.length;
    if (end > this.limit) {
      throw new Os9Error(`${this.name}: the volume is larger than its partition`, 'E$Sect');
    }
    // A file grows by whole sectors, because a JVC header's length is what they leave over.
    const grown = Math.min(roundUp(end, smallestSectorSize), this.limit);
    if (end > this.size) this.base.write(this.start + grown - 1, new Uint8Array(1));
    this.base.write(this.start + position, bytes);
  }
}
