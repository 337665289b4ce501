import type { Device } from '../media/device.js';
import { contentOf, readPadded, type Content } from './content.js';
import { encodeDescriptor, type Descriptor } from './descriptor.js';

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

/** A directory's descriptor changes with every entry, so one is encoded only when it is needed. */
class StagedSector implements Write {
  readonly count = 1;
  readonly offset = 0;

  constructor(
    readonly sector: number,
    readonly source: Uint8Array | Descriptor,
    readonly rank: number,
  ) {}

  get content(): Content {
    const { source } = this;
    return contentOf(source instanceof Uint8Array ? source : encodeDescriptor(source));
  }
}

/** What a transaction will write. Reads see it; the device does not, until the commit. */
export class Changes {
  /** A step reaches the device only when all those before it have. */
  readonly steps = [new Map<number, StagedSector>()];
  /** The content of newly allocated sectors, by the descriptor sector of their file. */
  readonly bodies = new Map<number, Write[]>();
  /** To be run when the transaction is over, however it ends. */
  readonly cleanUps: (() => void)[] = [];
  /** Goes up with every change. */
  count = 0;
  /** The date that the changes bear, once one has needed it. */
  date?: Uint8Array;
  private readonly latest = new Map<number, StagedSector>();

  constructor(
    private readonly device: Device,
    private readonly sectorSize: number,
  ) {}

  /** The sector's bytes, if the present step has staged them: they can still be edited. */
  editable(sector: number): Uint8Array | undefined {
    const staged = this.steps[this.steps.length - 1].get(sector)?.source;
    if (!(staged instanceof Uint8Array) || staged.length < this.sectorSize) return undefined;
    this.count++;
    return staged;
  }

  /** The descriptor that was last staged at the sector, which the caller must not change. */
  descriptorAt(sector: number): Descriptor | undefined {
    const staged = this.latest.get(sector)?.source;
    return staged instanceof Uint8Array ? undefined : staged;
  }

  stage(sector: number, source: Uint8Array | Descriptor, rank: number): void {
    const write = new StagedSector(sector, source, rank);
    this.steps[this.steps.length - 1].set(sector, write);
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

  /** Whether the commit will write the sector. `file` owns it, if any does. */
  holds(sector: number, file = -1): boolean {
    const covers = (write: Write) => sector >= write.sector && sector < write.sector + write.count;
    return this.latest.has(sector) || (this.bodies.get(file) ?? []).some(covers);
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
