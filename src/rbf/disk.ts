import { readBytes, requireWritable, type Device } from '../media/device.js';
import {
  identificationLayout,
  isPowerOfTwo,
  largestSectorSize,
  readIdentification,
  smallestSectorSize,
  type Identification,
} from '../media/identification.js';
import { packDate } from '../os9/dates.js';
import type { ErrorName } from '../os9/error-codes.js';
import { FaultError, Os9Error } from '../os9/error.js';
import { Bitmap, type Run } from './bitmap.js';
import { Changes, ranks } from './changes.js';
import { commit, inSafeOrder, type ProgressListener } from './commit.js';
import { copyOf, decodeDescriptor, type Descriptor, type Segment } from './descriptor.js';
import type { Directory } from './directory.js';

/** An error from below the level of paths. `naming` puts the file's name in front of it. */
export class UnnamedError extends Os9Error {
  constructor(
    message: string,
    code: ErrorName,
    readonly isDamage = false,
  ) {
    super(message, code);
  }
}

export function damage(message: string, code: ErrorName): UnnamedError {
  return new UnnamedError(message, code, true);
}

export function naming<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UnnamedError)) throw error;
    throw new (error.isDamage ? FaultError : Os9Error)(`${place}: ${error.message}`, error.code);
  }
}

/** A volume at the level of sectors, descriptors and transactions. */
export class Disk {
  identification: Identification;
  /** The directories that are indexed in memory, by descriptor sector. */
  readonly directories = new Map<number, Directory>();
  changes: Changes;
  private loadedBitmap?: Bitmap;
  private scratch: Uint8Array;
  private depth = 0;
  private halfDone?: Error;

  constructor(
    readonly device: Device,
    readonly clock: () => Date,
  ) {
    this.identification = loadIdentification(device);
    this.changes = new Changes(device, this.sectorSize);
    this.scratch = new Uint8Array(this.sectorSize);
  }

  get sectorSize(): number {
    return this.identification.sectorSize;
  }

  get clusterSize(): number {
    return this.identification.clusterSize;
  }

  /** The whole clusters that the bitmap covers. */
  get clusters(): number {
    const { totalSectors, bitmapBytes } = this.identification;
    return Math.min(Math.floor(totalSectors / this.clusterSize), bitmapBytes * 8);
  }

  get bitmapSegment(): Segment {
    const { bitmapSector, bitmapBytes } = this.identification;
    return { sector: bitmapSector, count: this.sectorsFor(bitmapBytes) };
  }

  /** How many sectors one sector of the bitmap stands for. No segment may cross a multiple. */
  get bitmapSpan(): number {
    return this.sectorSize * 8 * this.clusterSize;
  }

  get bitmap(): Bitmap {
    if (this.loadedBitmap) return this.loadedBitmap;
    const { sector, count } = this.bitmapSegment;
    const bytes = readBytes(this.device, sector * this.sectorSize, count * this.sectorSize);
    return (this.loadedBitmap = new Bitmap(bytes, this.clusters, sector, this.sectorSize));
  }

  /** The date for the transaction's changes, as it is stored. */
  get now(): Uint8Array {
    return (this.changes.date ??= packDate(this.clock()));
  }

  /** Whether the image ends before the volume does. */
  get isShort(): boolean {
    return this.device.size < this.identification.totalSectors * this.sectorSize;
  }

  get inTransaction(): boolean {
    return this.depth > 0;
  }

  sectorsFor(bytes: number): number {
    return Math.ceil(bytes / this.sectorSize);
  }

  clusterOf(sector: number): number {
    return Math.floor(sector / this.clusterSize);
  }

  /** The clusters that a segment touches, as far as the bitmap goes. */
  clustersOf({ sector, count }: Segment): Run {
    const first = Math.min(this.clusterOf(sector), this.clusters);
    const end = Math.min(this.clusterOf(sector + count - 1) + 1, this.clusters);
    return { first, count: end - first };
  }

  sectorsOf({ first, count }: Run): Segment {
    return { sector: first * this.clusterSize, count: count * this.clusterSize };
  }

  isInside({ sector, count }: Segment): boolean {
    return sector > 0 && sector + count <= this.identification.totalSectors;
  }

  /** Refuses what a cut-off image lacks, which the device would give as zeros. */
  read(position: number, target: Uint8Array, file?: number): void {
    const end = position + target.length;
    const firstAbsent = Math.floor(Math.max(position, this.device.size) / this.sectorSize);
    for (
      let sector = firstAbsent;
      end > this.device.size && sector * this.sectorSize < end;
      sector++
    ) {
      if (this.changes.holds(sector, file)) continue;
      throw damage(`sector ${sector} lies past the end of the image, which is cut off`, 'E$Read');
    }
    this.changes.read(position, target, file);
  }

  readSector(sector: number, file?: number): Uint8Array {
    const bytes = new Uint8Array(this.sectorSize);
    this.fillFromSector(sector, bytes, file);
    return bytes;
  }

  /** Keeps `bytes`, which the caller must leave alone from now on. */
  writeSector(sector: number, bytes: Uint8Array): void {
    this.stage(sector, bytes, ranks.data);
  }

  readDescriptor(sector: number): Descriptor {
    if (!this.isInside({ sector, count: 1 })) {
      throw damage(`its descriptor, sector ${sector}, is out of range`, 'E$Sect');
    }
    const staged = this.changes.descriptorAt(sector);
    if (staged) return copyOf(staged);
    this.fillFromSector(sector, this.scratch);
    return decodeDescriptor(sector, this.scratch);
  }

  writeDescriptor(descriptor: Descriptor): void {
    this.stage(descriptor.sector, copyOf(descriptor), ranks.descriptor);
  }

  /** What is staged from now on reaches the device only after all that was staged so far. */
  nextStep(): void {
    this.changes.nextStep();
    this.bitmap.publish();
  }

  /** Changes LSN 0, after all that came before and before all that follows. */
  writeIdentification(fields: Partial<Identification>): void {
    const bytes = this.readSector(0);
    identificationLayout.write(bytes, fields);
    this.nextStep();
    this.changes.stage(0, bytes, ranks.descriptor);
    this.nextStep();
    this.identification = readIdentification(bytes);
  }

  transaction<Result>(work: () => Result, onProgress?: ProgressListener): Result {
    if (this.inTransaction) return this.nested(work);
    requireWritable(this.device);
    const { identification } = this;
    try {
      const result = this.nested(work);
      if (this.halfDone) throw this.halfDone;
      const { allocations, releases } = this.bitmap.settle();
      const groups = inSafeOrder(this.changes, allocations, releases);
      commit(this.device, this.sectorSize, groups, onProgress);
      return result;
    } catch (error) {
      this.dropCaches(identification);
      throw error;
    } finally {
      const { cleanUps } = this.changes;
      this.halfDone = undefined;
      this.changes = new Changes(this.device, this.sectorSize);
      for (const cleanUp of cleanUps) cleanUp();
    }
  }

  /** Reads all anew, after someone else has written to the device. */
  reload(): void {
    this.dropCaches(loadIdentification(this.device));
    this.changes = new Changes(this.device, this.sectorSize);
  }

  /** The image may end within the sector; the rest is then zeros. */
  private fillFromSector(sector: number, target: Uint8Array, file?: number): void {
    const position = sector * this.sectorSize;
    const isBegun = position + smallestSectorSize <= this.device.size;
    if (isBegun) this.changes.read(position, target, file);
    else this.read(position, target, file);
  }

  private stage(sector: number, source: Uint8Array | Descriptor, rank: number): void {
    const isUnseen = this.bitmap.isUnseen(this.clusterOf(sector));
    this.changes.stage(sector, source, isUnseen ? ranks.unseen : rank);
  }

  private dropCaches(identification: Identification): void {
    this.identification = identification;
    this.scratch = new Uint8Array(this.sectorSize);
    this.directories.clear();
    this.loadedBitmap = undefined;
  }

  // An operation allocates before it stages anything, so a caller can catch "disk full" and try
  // another way. A failure later than that dooms the whole transaction, caught or not.
  private nested<Result>(work: () => Result): Result {
    const [mark, count] = [this.bitmap.mark, this.changes.count];
    this.depth++;
    try {
      return work();
    } catch (error) {
      if (this.changes.count === count) this.bitmap.rewind(mark);
      else this.halfDone ??= error as Error;
      throw error;
    } finally {
      this.depth--;
    }
  }
}

function loadIdentification(device: Device): Identification {
  const found = readIdentification(readBytes(device, 0, smallestSectorSize));
  const { sectorSize, clusterSize, totalSectors, rootSector, bitmapSector, bitmapBytes } = found;
  const bitmapEnd = bitmapSector + Math.ceil(bitmapBytes / sectorSize);
  const checks: [boolean, string][] = [
    [
      isPowerOfTwo(sectorSize) &&
        sectorSize >= smallestSectorSize &&
        sectorSize <= largestSectorSize,
      `sector size ${sectorSize}`,
    ],
    [isPowerOfTwo(clusterSize), `cluster size ${clusterSize}`],
    [
      rootSector > 0 && rootSector < totalSectors,
      `root at sector ${rootSector} of ${totalSectors}`,
    ],
    [
      bitmapBytes > 0 && bitmapEnd <= totalSectors,
      `bitmap of ${bitmapBytes} bytes at sector ${bitmapSector}`,
    ],
  ];
  const nonsense = checks.find(([holds]) => !holds)?.[1];
  if (!nonsense) return found;
  throw new Os9Error(`${device.name}: is not an RBF volume; LSN 0 says ${nonsense}`, 'E$BTyp');
}
