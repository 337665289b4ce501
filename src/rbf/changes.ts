import type { Device } from '../media/device.js';
import { contentOf, readPadded, type Content } from './content.js';

/**
 * The order of writing within a step: sectors that nothing points at yet, then the data of
 * files and directories, then the descriptors that make that data count.
 */
export const ranks = { unseen: 0, data: 1, descriptor: 2 } as const;

/** Whole sectors to write: `content` from `offset` on, and zeros after its end. */
export interface Write {
  sector: number;
  count: number;
  content: Content;
  offset: number;
}

/** What a transaction will write. Reads see it; the device does not, until the commit. */
export class Changes {
  /** A step reaches the device only when all those before it have. */
  readonly steps = [new Map<number, { rank: number; write: Write }>()];
  /** The content of newly allocated sectors, by the descriptor sector of their file. */
  readonly bodies = new Map<number, Write[]>();
  /** Goes up with every change. */
  count = 0;
  private readonly latest = new Map<number, Write>();

  constructor(
    private readonly device: Device,
    private readonly sectorSize: number,
  ) {}

  stage(sector: number, bytes: Uint8Array, rank: number): void {
    const write = sectorWrite(sector, bytes);
    this.steps[this.steps.length - 1].set(sector, { rank, write });
    this.latest.set(sector, write);
    this.count++;
  }

  addBody(file: number, write: Write): void {
    const writes = this.bodies.get(file) ?? [];
    writes.push(write);
    this.bodies.set(file, writes);
    this.count++;
  }

  nextStep(): void {
    if (this.steps[this.steps.length - 1].size > 0) this.steps.push(new Map());
  }

  /** Fills `target` as the device will read after the commit. `file` owns the sectors, if any. */
  read(position: number, target: Uint8Array, file = -1): void {
    const first = Math.floor(position / this.sectorSize);
    const last = Math.ceil((position + target.length) / this.sectorSize) - 1;
    if (first !== last || !this.latest.has(first)) {
      this.device.read(position, target);
      for (const write of this.bodies.get(file) ?? []) this.overlay(write, position, target);
    }
    for (let sector = first; sector <= last && this.latest.size > 0; sector++) {
      const write = this.latest.get(sector);
      if (write) this.overlay(write, position, target);
    }
  }

  private overlay(write: Write, position: number, target: Uint8Array): void {
    const start = write.sector * this.sectorSize;
    const from = Math.max(start, position);
    const to = Math.min(start + write.count * this.sectorSize, position + target.length);
    if (from >= to) return;
    const part = target.subarray(from - position, to - position);
    readPadded(write.content, write.offset + from - start, part);
  }
}

/** One sector to write; zeros fill what `bytes` leaves of it. */
export function sectorWrite(sector: number, bytes: Uint8Array): Write {
  return { sector, count: 1, content: contentOf(bytes), offset: 0 };
}
