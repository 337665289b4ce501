import { ClusterBits, type Run } from './bitmap.js';
import type { Segment } from './descriptor.js';
import type { Disk } from './disk.js';
import { defect, describeSectors, type Defect } from './findings.js';
import { kernelAreas, systemAreas } from './system-areas.js';
import type { Visit } from './walk.js';

/** What holds clusters: a file, or, without a visit, a part of the system. */
export interface Claimant {
  name: string;
  visit?: Visit;
}

const nobody = 0;
const system = 1;

/** Who holds each cluster. Conflicts, among claimants or with the bitmap, go to `defects`. */
export class Claims {
  /** How many clusters are claimed. */
  count = 0;
  private readonly claimants: Claimant[] = [{ name: 'nobody' }];
  /** For each cluster, the index of its first claimant. */
  private readonly holders: Uint32Array;

  constructor(
    private readonly disk: Disk,
    private readonly defects: Defect[],
  ) {
    this.holders = new Uint32Array(disk.clusters);
    this.add({ name: 'LSN 0 or the bitmap' }, systemAreas(disk));
  }

  add(claimant: Claimant, segments: Segment[]): void {
    const { holders } = this;
    const index = this.claimants.push(claimant) - 1;
    const known = new Set([index]);
    for (const segment of segments) {
      const { first, count } = this.disk.clustersOf(segment);
      for (let cluster = first; cluster < first + count; cluster++) {
        if (holders[cluster] === nobody) {
          holders[cluster] = index;
          this.count++;
        } else if (!known.has(holders[cluster])) {
          known.add(holders[cluster]);
          this.noteRival(claimant, segment, cluster);
        }
      }
    }
  }

  /** Someone who holds a cluster of the run. */
  holderIn({ first, count }: Run): Claimant | undefined {
    const index = this.holders.subarray(first, first + count).find((holder) => holder !== nobody);
    return index === undefined ? undefined : this.claimants[index];
  }

  compareWithBitmap(): void {
    const { disk, defects } = this;
    const sectorsOf = (run: Run) => describeSectors(disk.sectorsOf(run));
    for (const [run, index] of this.holdersWhere(false)) {
      if (index === nobody) continue;
      const { name, visit } = this.claimants[index];
      const cause = `uses ${sectorsOf(run)}, which the bitmap calls free`;
      defects.push(defect('unallocated', visit ? cause : `${name} ${cause}`, { visit, run }));
    }
    for (const { first, count } of kernelAreas(disk).map((area) => disk.clustersOf(area))) {
      this.holders.fill(system, first, first + count);
    }
    for (const [run, index] of this.holdersWhere(true)) {
      if (index !== nobody) continue;
      defects.push(defect('leak', `${sectorsOf(run)}: allocated, but in no file`, { run }));
    }
    this.checkBitmapEnd();
  }

  private checkBitmapEnd(): void {
    const { totalSectors, clusterSize, bitmapBytes } = this.disk.identification;
    const bits = new ClusterBits(this.disk.bitmap.used.bytes, bitmapBytes * 8);
    const first = Math.ceil(totalSectors / clusterSize);
    if (bits.next(false, first) === bits.clusters) return;
    const run = { first, count: bits.clusters - first };
    const cause = 'the bitmap calls sectors past the end of the disk free';
    this.defects.push(defect('bitmap-end', cause, { run }));
  }

  private noteRival({ visit }: Claimant, segment: Segment, cluster: number): void {
    const rival = this.claimants[this.holders[cluster]];
    const bitmap = this.disk.bitmapSegment;
    const isRoot = !visit?.parent;
    // The root starts right after the bitmap, even in the middle of a cluster.
    if (!rival.visit && isRoot && segment.sector >= bitmap.sector + bitmap.count) return;
    // A stray segment can point at the bitmap. But the root, or a bitmap in an odd place, says
    // that LSN 0 may be wrong about where the bitmap is.
    const kind = !rival.visit && (isRoot || bitmap.sector !== 1) ? 'geometry' : 'cross-link';
    const shared = Math.max(cluster * this.disk.clusterSize, segment.sector);
    const cause = `shares sector ${shared} with ${rival.name}`;
    this.defects.push(defect(kind, cause, { visit, other: rival.visit }));
  }

  /** The runs that are used, or free, in the bitmap, cut wherever the holder changes. */
  private *holdersWhere(isUsed: boolean): Generator<[Run, number]> {
    for (const run of this.disk.bitmap.used.runs(isUsed)) {
      for (let first = run.first; first < run.first + run.count;) {
        const end = this.endOfHolder(first, run.first + run.count);
        yield [{ first, count: end - first }, this.holders[first]];
        first = end;
      }
    }
  }

  private endOfHolder(first: number, limit: number): number {
    const { holders } = this;
    let end = first + 1;
    while (end < limit && holders[end] === holders[first]) end++;
    return end;
  }
}
