import { roundUp } from '../../os9/numbers.js';
import { readBytes, type Device } from '../device.js';
import { Layer } from '../layer.js';

/** A driver fills the first half of each block; an 8-bit IDE port, one byte of each word. */
export const paddings = [
  { run: 256, words: '256 bytes in each 512-byte block' },
  { run: 1, words: 'one byte in each word' },
];

/** A device of which every other `run` bytes are in use. The rest keeps its content. */
export class Padded extends Layer {
  constructor(
    base: Device,
    private readonly run: number,
  ) {
    super(base);
  }

  override get size(): number {
    const pair = 2 * this.run;
    return Math.floor(this.base.size / pair) * this.run + Math.min(this.base.size % pair, this.run);
  }

  override read(position: number, target: Uint8Array): void {
    const { lead, stored } = this.fetch(position, target.length);
    for (let index = 0; index < target.length; index++) {
      target[index] = stored[paddedPlace(lead + index, this.run)];
    }
  }

  override write(position: number, bytes: Uint8Array): void {
    const { lead, stored } = this.fetch(position, bytes.length);
    for (let index = 0; index < bytes.length; index++) {
      stored[paddedPlace(lead + index, this.run)] = bytes[index];
    }
    this.base.write(2 * (position - lead), stored);
  }

  private fetch(position: number, length: number): { lead: number; stored: Uint8Array } {
    const lead = position % this.run;
    const storedLength = 2 * roundUp(lead + length, this.run);
    return { lead, stored: readBytes(this.base, 2 * (position - lead), storedLength) };
  }
}

/** Where the byte at `position` is stored. */
function paddedPlace(position: number, run: number): number {
  return 2 * position - (position % run);
}
