import { FaultError } from '../os9/error.js';
import { counted } from '../os9/text.js';
import { ClusterBits, type Run } from './bitmap.js';
import { bootPointer, isBootFile, type BootPointer } from './boot.js';
import { checkDescriptor, checkNames } from './check-file.js';
import type { ProgressListener } from './commit.js';
import {
  isContiguous,
  isDirectory,
  sectorCount,
  sliceSegments,
  type Descriptor,
  type Segment,
} from './descriptor.js';
import type { Disk } from './disk.js';
import { defect, describeSectors, findingOf, type Defect, type Finding } from './findings.js';
import { kernelAreas, systemAreas } from './system-areas.js';
import type { Volume } from './volume.js';
import { isLoop, walkTree, type Visit } from './walk.js';

export interface CheckReport {
  /** No damage and no fault; there may be warnings. */
  intact: boolean;
  directories: number;
  files: number;
  findings: Finding[];
}

/** What has claimed clusters: a file, or a part of the system. */
interface Holder {
  name: string;
  visit?: Visit;
  links: number;
  references: number;
  /** For a directory: what its dots name, and the directories that it was found in. */
  dots?: { self?: number; parent?: number; parents: number[] };
}

/** Examines the whole structure, and reads no file's data. */
export function checkVolume(volume: Volume, onProgress?: ProgressListener): CheckReport {
  return new Survey(volume.disk, onProgress).report();
}

/** Refuses a volume on which a write could destroy data. */
export function requireSound(disk: Disk): void {
  const first = new Survey(disk).defects.find(({ severity }) => severity === 'damage');
  if (!first) return;
  const { name } = disk.device;
  const cure = `run "os9kit dcheck --repair ${name}", or save its files with copy -r`;
  throw new FaultError(`${name}: is damaged, so nothing was written (${first.message}); ${cure}`);
}

/** One pass over a volume, which notes who holds each cluster and compares that with the bitmap. */
export class Survey {
  readonly defects: Defect[] = [];
  private readonly holders: Holder[] = [];
  private readonly files = new Map<number, Holder>();
  /** For each cluster, its first holder's index plus one. */
  private readonly holderOf: Uint32Array;
  private claimed = 0;
  private bootFile?: Descriptor;

  constructor(
    private readonly disk: Disk,
    onProgress?: ProgressListener,
  ) {
    this.holderOf = new Uint32Array(disk.clusters);
    const used = onProgress ? disk.clusters - disk.bitmap.freeClusters : 0;
    this.claim({ name: 'LSN 0 or the bitmap', links: 0, references: 0 }, systemAreas(disk));
    for (const visit of walkTree(disk, disk.identification.rootSector, '')) {
      this.examine(visit);
      onProgress?.(this.claimed, used);
    }
    for (const holder of this.files.values()) this.checkLinks(holder);
    const boot = bootPointer(disk);
    if (boot) this.checkBoot(boot);
    this.checkBitmap();
  }

  report(): CheckReport {
    const directories = [...this.files.values()].filter(({ dots }) => dots).length;
    return {
      intact: this.defects.every(({ severity }) => severity === 'warning'),
      directories,
      files: this.files.size - directories,
      findings: this.defects.map(findingOf),
    };
  }

  private examine(visit: Visit): void {
    const { disk, defects } = this;
    const { descriptor, entries, fault } = visit;
    if (!descriptor) {
      const kind = fault?.code === 'E$Sect' ? 'out-of-range' : 'unreadable';
      return void defects.push(defect(kind, fault?.message ?? '', { visit }));
    }
    const known = this.files.get(visit.sector);
    if (known) return this.examineAgain(visit, known);
    const holder: Holder = {
      name: `/${visit.path}`,
      visit,
      links: descriptor.links,
      references: 1,
    };
    this.files.set(visit.sector, holder);
    defects.push(...checkDescriptor(disk, visit, descriptor));
    if (entries) {
      const named = (name: string) => entries.find((entry) => entry.name === name)?.sector;
      holder.dots = {
        self: named('.'),
        parent: named('..'),
        parents: [(visit.parent ?? visit).sector],
      };
      for (const duplicate of checkNames(visit, entries)) defects.push(duplicate);
    }
    if (isBootFile(disk, descriptor)) this.bootFile = descriptor;
    const inside = descriptor.segments.filter((segment) => disk.isInside(segment));
    this.claim(holder, [{ sector: visit.sector, count: 1 }, ...inside]);
    // Visits are kept for their paths; a descriptor would keep its whole sector in memory.
    visit.descriptor = undefined;
  }

  private examineAgain(visit: Visit, known: Holder): void {
    if (isLoop(visit)) {
      this.defects.push(defect('loop', `leads back to ${known.name}, which holds it`, { visit }));
      return;
    }
    known.references++;
    if (!known.dots || !visit.parent) return;
    known.dots.parents.push(visit.parent.sector);
    const cause = `is a second name of the directory ${known.name}`;
    this.defects.push(defect('second-name', cause, { visit, other: known.visit }));
  }

  private claim(holder: Holder, segments: Segment[]): void {
    const { disk, holderOf } = this;
    const { visit } = holder;
    const index = this.holders.push(holder);
    const rivals = new Set([0, index]);
    for (const segment of segments) {
      const run = disk.clustersOf(segment);
      for (let cluster = run.first; cluster < run.first + run.count; cluster++) {
        if (holderOf[cluster] === 0) {
          holderOf[cluster] = index;
          this.claimed++;
        } else if (holderOf[cluster] !== index && !rivals.has(holderOf[cluster])) {
          rivals.add(holderOf[cluster]);
          this.noteRival(visit, segment, cluster);
        }
      }
    }
  }

  private noteRival(visit: Visit | undefined, segment: Segment, cluster: number): void {
    const rival = this.holders[this.holderOf[cluster] - 1];
    const { sector, count } = this.disk.bitmapSegment;
    // The root starts right after the bitmap, even in the middle of a cluster.
    if (!rival.visit && !visit?.parent && segment.sector >= sector + count) return;
    const shared = Math.max(cluster * this.disk.clusterSize, segment.sector);
    const cause = `shares sector ${shared} with ${rival.name}`;
    // A stray segment can point at the bitmap. But the root, or a bitmap in an odd place, says
    // that LSN 0 may be wrong about where the bitmap is.
    const kind = !rival.visit && (!visit?.parent || sector !== 1) ? 'geometry' : 'cross-link';
    this.defects.push(defect(kind, cause, { visit, other: rival.visit }));
  }

  private checkLinks({ visit, links, references, dots }: Holder): void {
    const cause = `has ${counted(references, 'name')} but a link count of ${links}`;
    if (references > Math.max(links, 1)) {
      this.defects.push(defect('too-few-links', cause, { visit, references }));
    } else if (references < links && visit?.parent) {
      this.defects.push(defect('too-many-links', cause, { visit, references }));
    }
    if (!dots || !visit || visit.fault) return;
    const checks = [
      ['.', dots.self, [visit.sector]],
      ['..', dots.parent, dots.parents],
    ] as const;
    const wrong = checks.flatMap(([name, found, right]) => {
      if (found === undefined) return `"${name}" is missing`;
      return right.some((sector) => sector === found)
        ? []
        : `"${name}" names sector ${found}, not ${right[0]}`;
    });
    if (wrong.length > 0) this.defects.push(defect('dots', wrong.join('; '), { visit }));
  }

  private checkBoot(boot: BootPointer): void {
    const cause = this.bootFile
      ? this.bootFileFault(boot, this.bootFile)
      : this.claimBareBoot(boot);
    if (cause)
      this.defects.push(defect('boot', `the boot pointer, sector ${boot.sector}, ${cause}`));
  }

  private bootFileFault({ size }: BootPointer, file: Descriptor): string | undefined {
    const sectors = this.disk.sectorsFor(size);
    const loaded = sliceSegments(file.segments, 0, sectors);
    const name = this.files.get(file.sector)?.name;
    if (isDirectory(file) || file.size === 0) return `leads to ${name}, which cannot be a boot`;
    if (sectorCount(loaded) === sectors && isContiguous(loaded)) return undefined;
    return `asks for ${size} bytes in one piece, which ${name} does not have`;
  }

  /** A boot need not be a file, so long as its sectors are allocated and no file's. */
  private claimBareBoot({ sector, size }: BootPointer): string | undefined {
    const { disk } = this;
    const segments = [{ sector, count: size > 0 ? disk.sectorsFor(size) : 1 }];
    if (!disk.isInside(segments[0])) return 'is out of range';
    if ((sector + segments[0].count) * disk.sectorSize > disk.device.size)
      return 'is past the end of the image';
    if (size === 0) segments.push(...disk.readDescriptor(sector).segments);
    if (size === 0 && (segments.length === 1 || !segments.every((part) => disk.isInside(part)))) {
      return 'leads to no file';
    }
    for (const { first, count } of segments.map((segment) => disk.clustersOf(segment))) {
      const index = this.holderOf.subarray(first, first + count).find((holder) => holder > 0);
      if (index) return `leads into ${this.holders[index - 1].name}`;
      if (disk.bitmap.used.next(false, first, first + count) < first + count)
        return 'leads to free space';
    }
    this.claim({ name: 'the boot', links: 0, references: 0 }, segments);
    return undefined;
  }

  private checkBitmap(): void {
    const { disk, holderOf, defects } = this;
    const { used } = disk.bitmap;
    const sectorsOf = (run: Run) => describeSectors(disk.sectorsOf(run));
    for (const free of used.runs(false)) {
      for (const [run, index] of splitByHolder(holderOf, free)) {
        if (index === 0) continue;
        const { name, visit } = this.holders[index - 1];
        const cause = `${visit ? '' : `${name} `}uses ${sectorsOf(run)}, which the bitmap calls free`;
        defects.push(defect('unallocated', cause, { visit, run }));
      }
    }
    for (const area of kernelAreas(disk)) {
      const { first, count } = disk.clustersOf(area);
      holderOf.fill(1, first, first + count);
    }
    for (const taken of used.runs(true)) {
      for (const [run, index] of splitByHolder(holderOf, taken)) {
        if (index === 0)
          defects.push(defect('leak', `${sectorsOf(run)}: allocated, but in no file`, { run }));
      }
    }
    const bits = new ClusterBits(used.bytes, disk.identification.bitmapBytes * 8);
    const first = Math.ceil(disk.identification.totalSectors / disk.clusterSize);
    if (bits.next(false, first) < bits.clusters) {
      const run = { first, count: bits.clusters - first };
      defects.push(
        defect('bitmap-end', 'the bitmap calls sectors past the end of the disk free', { run }),
      );
    }
  }
}

/** Cuts a run wherever the holder changes. */
function* splitByHolder(holderOf: Uint32Array, { first, count }: Run): Generator<[Run, number]> {
  for (let start = first; start < first + count;) {
    const end = endOfHolder(holderOf, start, first + count);
    yield [{ first: start, count: end - start }, holderOf[start]];
    start = end;
  }
}

function endOfHolder(holderOf: Uint32Array, start: number, limit: number): number {
  let end = start + 1;
  while (end < limit && holderOf[end] === holderOf[start]) end++;
  return end;
}
