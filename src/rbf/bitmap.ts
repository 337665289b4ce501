import type { Write } from './changes.js';
import { contentOf } from './content.js';

/** Clusters in a row. */
export interface Run {
  first: number;
  count: number;
}

/** One bit for each cluster, most significant first. */
export class ClusterBits {
  constructor(
    readonly bytes: Uint8Array,
    readonly clusters: number,
  ) {}

  has(cluster: number): boolean {
    return (this.bytes[cluster >> 3] & (0x80 >> (cluster & 7))) !== 0;
  }

  set({ first, count }: Run, value: boolean): void {
    for (let cluster = first; cluster < first + count; cluster++) {
      if (this.has(cluster) !== value) this.bytes[cluster >> 3] ^= 0x80 >> (cluster & 7);
    }
  }

  /** The first cluster from `from` on whose bit is `value`; `limit` if there is none before it. */
  next(value: boolean, from: number, limit = this.clusters): number {
    const end = Math.min(limit, this.clusters);
    const otherByte = value ? 0 : 0xff;
    for (let cluster = from; cluster < end; cluster++) {
      if (this.bytes[cluster >> 3] === otherByte) cluster |= 7;
      else if (this.has(cluster) === value) return cluster;
    }
    return end;
  }

  *runs(value: boolean): Generator<Run> {
    for (let first = this.next(value, 0); first < this.clusters;) {
      const end = this.next(!value, first);
      yield { first, count: end - first };
      first = this.next(value, end);
    }
  }
}

/**
 * The allocation map during transactions. A released cluster stays in use until the commit,
 * because the old state of the volume needs it until then.
 */
export class Bitmap {
  readonly used: ClusterBits;
  /** The clusters that the volume may point at, before the transaction's present step. */
  private readonly seen: ClusterBits;
  /** How much of the log is in `seen`. */
  private published = 0;
  private readonly log: { run: Run; taken: boolean }[] = [];
  /** At N: no free run of 2^N clusters starts lower. It keeps the search from starting over. */
  private searchFrom: number[] = [];

  constructor(
    bytes: Uint8Array,
    clusters: number,
    private readonly firstSector: number,
    private readonly sectorSize: number,
  ) {
    this.used = new ClusterBits(bytes, clusters);
    this.seen = new ClusterBits(bytes.slice(), clusters);
  }

  /** Whether nothing points at the cluster yet, so that it can be written in any order. */
  isUnseen(cluster: number): boolean {
    return cluster < this.seen.clusters && !this.seen.has(cluster);
  }

  /** Ends a step, which may have linked in all that was taken. */
  publish(): void {
    for (const { run, taken } of this.log.slice(this.published))
      if (taken) this.seen.set(run, true);
    this.published = this.log.length;
  }

  get freeClusters(): number {
    return [...this.used.runs(false)].reduce((total, { count }) => total + count, 0);
  }

  /** Where the lowest free run of `count` clusters starts, within one block of `within`. */
  lowestFit(count: number, within = Infinity): number | undefined {
    const { used } = this;
    const sizeClass = Math.floor(Math.log2(count));
    let lowestOfClass: number | undefined;
    let first = used.next(false, this.searchFrom[sizeClass] ?? 0);
    while (first < used.clusters) {
      const end = used.next(true, first, first + count);
      if (end - first >= 2 ** sizeClass) this.searchFrom[sizeClass] = lowestOfClass ??= first;
      const boundary = first - (first % within) + within;
      if (end - first === count && end <= boundary) return first;
      first = used.next(false, Math.min(end, boundary));
    }
    this.searchFrom[sizeClass] = lowestOfClass ?? used.clusters;
    return undefined;
  }

  /** How many of the `most` clusters from `first` on are free. */
  freeAt(first: number, most: number): number {
    return Math.max(this.used.next(true, first, first + most) - first, 0);
  }

  take(run: Run): void {
    this.used.set(run, true);
    this.log.push({ run, taken: true });
  }

  release(run: Run): void {
    this.log.push({ run, taken: false });
  }

  /** A point that `rewind` can go back to. */
  get mark(): number {
    return this.log.length;
  }

  rewind(mark: number): void {
    for (const { run, taken } of this.log.splice(mark)) if (taken) this.markFree(run);
    this.published = Math.min(this.published, mark);
    this.searchFrom = [];
  }

  /** Ends a transaction: the bitmap's sectors with its allocations, and with its releases too. */
  settle(): { allocations: Write[]; releases: Write[] } {
    const runsOf = (kind: boolean) =>
      this.log.flatMap(({ run, taken }) => (taken === kind ? run : []));
    const [taken, released] = [runsOf(true), runsOf(false)];
    const allocations = this.sectorsOf(taken);
    this.publish();
    for (const run of released) this.markFree(run);
    const lowest = released.reduce((least, { first }) => Math.min(least, first), Infinity);
    this.searchFrom = this.searchFrom.map((from, sizeClass) =>
      Math.max(Math.min(from, lowest - 2 ** sizeClass), 0),
    );
    this.log.length = this.published = 0;
    return { allocations, releases: this.sectorsOf(released) };
  }

  private markFree(run: Run): void {
    this.used.set(run, false);
    this.seen.set(run, false);
  }

  private sectorsOf(runs: Run[]): Write[] {
    const indexOf = (cluster: number) => Math.floor(cluster / 8 / this.sectorSize);
    const touched = new Set<number>();
    for (const { first, count } of runs) {
      for (let index = indexOf(first); index <= indexOf(first + count - 1); index++) {
        touched.add(index);
      }
    }
    return [...touched].map((index) => {
      const bytes = this.used.bytes.slice(index * this.sectorSize, (index + 1) * this.sectorSize);
      return { sector: this.firstSector + index, count: 1, content: contentOf(bytes), offset: 0 };
    });
  }
}
