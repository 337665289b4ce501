import type { Device } from '../media/device.js';
import {
  identificationLayout,
  isPowerOfTwo,
  largestSectorSize,
  smallestSectorSize,
  syncCode,
  mostSectors,
} from '../media/identification.js';
import { createImage } from '../media/image.js';
import { deviceTypes, options6809, options68k } from '../os9/device-options.js';
import { currentTime, packDate } from '../os9/dates.js';
import { Os9Error } from '../os9/error.js';
import { roundUp } from '../os9/numbers.js';
import { segmentAllocationSize } from './allocate.js';
import { defaultAttributes } from './attributes.js';
import { ClusterBits } from './bitmap.js';
import { encodeDescriptor } from './descriptor.js';
import { dotEntries } from './directory.js';
import { diskTypes } from './geometry.js';
import { encodeName } from './names.js';
import { presets, type Preset, type PresetName } from './presets.js';
import { Volume, type VolumeOptions } from './volume.js';

export interface FormatOptions extends Pick<VolumeOptions, 'clock'> {
  /** In bytes, for a hard disk. */
  size?: number;
  preset?: PresetName;
  /** The smallest that can address the disk, if left out. */
  sectorSize?: number;
  /** In sectors; the smallest that the bitmap allows, if left out. */
  clusterSize?: number;
  name?: string;
  /** Make the hard disk one for the 6809. */
  is6809?: boolean;
}

interface Plan {
  totalSectors: number;
  sectorSize: number;
  clusterSize: number;
  name: string;
  is6809: boolean;
  floppy?: Preset;
}

const mostClusters = 0xffff * 8;
const largestCluster = 0x8000;
const hardDiskTrackSize = 32;
const longestVolumeName = 32;
const formatBits = { doubleSided: 1, doubleDensity: 2, doubleTrack: 4 };
const densityBits = { doubleDensity: 1, doubleTrack: 2 };

/** The bytes that an image with these options takes. Refuses options that make no volume. */
export function formattedSize(options: FormatOptions): number {
  const { totalSectors, sectorSize } = planVolume(options);
  return totalSectors * sectorSize;
}

/** Writes an empty file system. Without a size or a preset, it fills the device. */
export function formatVolume(device: Device, options: FormatOptions = {}): Volume {
  const plan = planVolume(options.preset ? options : { size: device.size, ...options });
  device.write(0, systemArea(plan, (options.clock ?? currentTime)()));
  return new Volume(device, { clock: options.clock, unchecked: true });
}

/** Makes a sparse image and has `fill` stock it. It replaces `path` only if all succeeds. */
export function formatImage<Result>(
  path: string,
  options: FormatOptions,
  fill: (volume: Volume) => Result,
): Result {
  const size = formattedSize(options);
  return createImage(path, size, (device) => fill(formatVolume(device, options)));
}

function planVolume(options: FormatOptions): Plan {
  const floppy: Preset | undefined = options.preset && presets[options.preset];
  const { name = 'os9kit', is6809 = floppy?.is6809 ?? false } = options;
  if (floppy && (options.size !== undefined || options.sectorSize !== undefined)) {
    throw new Os9Error(`the preset ${options.preset} sets the size and the sector size itself`);
  }
  if (floppy && is6809 !== (floppy.is6809 ?? false)) {
    throw new Os9Error(`the preset ${options.preset} is for the ${floppy.is6809 ? '6809' : '68K'}`);
  }
  if (!/^[ -~]+$/.test(name) || name.length > longestVolumeName) {
    throw new Os9Error(`volume name "${name}" is not 1 to ${longestVolumeName} ASCII characters`);
  }
  const size = floppy
    ? floppy.cylinders * floppy.sides * floppy.sectorsPerTrack * floppy.sectorSize
    : options.size;
  if (size === undefined) throw new Os9Error('a disk needs a size, such as 8M, or a preset');
  const sectorSize = chooseSectorSize(size, floppy?.sectorSize ?? options.sectorSize, is6809);
  // A round 4 GiB is one sector more than DD_TOT can count; that sector is left out.
  const totalSectors = Math.min(Math.floor(size / sectorSize), mostSectors);
  const clusterSize = chooseClusterSize(totalSectors, options.clusterSize);
  const plan = { totalSectors, sectorSize, clusterSize, name, is6809, floppy };
  const needed = placeRoot(plan).end + clusterSize;
  if (needed > totalSectors) {
    throw new Os9Error(
      `a disk of ${size} bytes is too small; this one needs ${needed * sectorSize}`,
    );
  }
  return plan;
}

function chooseSectorSize(size: number, given: number | undefined, is6809: boolean): number {
  const largest = is6809 ? smallestSectorSize : largestSectorSize;
  const least = Math.max(powerOfTwoFrom(size / (mostSectors + 1)), smallestSectorSize);
  if (least > largest) {
    throw new Os9Error(
      `the largest RBF volume is ${(largest * (mostSectors + 1)) / 1024 ** 3} GiB`,
    );
  }
  if (given === undefined) return least;
  if (isPowerOfTwo(given) && given >= least && given <= largest) return given;
  throw new Os9Error(
    `sector size ${given}: this disk needs a power of 2 from ${least} to ${largest}`,
  );
}

function chooseClusterSize(totalSectors: number, given: number | undefined): number {
  let least = 1;
  while (Math.floor(totalSectors / least) > mostClusters) least *= 2;
  if (given === undefined) return least;
  if (isPowerOfTwo(given) && given >= least && given <= largestCluster) return given;
  const range = `from ${least} to ${largestCluster}`;
  throw new Os9Error(`cluster size ${given}: this disk needs a power of 2 ${range}`);
}

function powerOfTwoFrom(value: number): number {
  return 2 ** Math.ceil(Math.log2(value));
}

/** The root's descriptor follows the bitmap, and its sectors run on to a cluster boundary. */
function placeRoot({ totalSectors, sectorSize, clusterSize, floppy }: Plan) {
  const clusters = Math.floor(totalSectors / clusterSize);
  const bitmapBytes = Math.ceil(clusters / 8);
  const bitmapEnd = 1 + Math.ceil(bitmapBytes / sectorSize);
  const sector = bitmapEnd + (floppy?.reserved ?? 0);
  const end = roundUp(sector + 1 + segmentAllocationSize, clusterSize);
  return { clusters, bitmapBytes, bitmapEnd, sector, end };
}

/** LSN 0, the bitmap and the root directory. */
function systemArea(plan: Plan, now: Date): Uint8Array {
  const { sectorSize, clusterSize } = plan;
  const { clusters, bitmapEnd, sector, end } = placeRoot(plan);
  const bytes = new Uint8Array((sector + 1 + segmentAllocationSize) * sectorSize);
  writeIdentification(bytes, plan, now);
  const bitmap = new ClusterBits(
    bytes.subarray(sectorSize, bitmapEnd * sectorSize).fill(0xff),
    clusters,
  );
  bitmap.set({ first: end / clusterSize, count: clusters - end / clusterSize }, false);
  const dots = dotEntries(sector, sector);
  const root = encodeDescriptor({
    sector,
    attributes: defaultAttributes.directory,
    group: 0,
    // As Microware's format leaves them.
    user: plan.is6809 ? 0 : 1,
    links: 2,
    size: dots.length,
    modified: packDate(now),
    created: packDate(now),
    segments: [{ sector: sector + 1, count: end - sector - 1 }],
  });
  bytes.set(root, sector * sectorSize);
  bytes.set(dots, (sector + 1) * sectorSize);
  return bytes;
}

function writeIdentification(bytes: Uint8Array, plan: Plan, now: Date): void {
  const { totalSectors, sectorSize, clusterSize, floppy } = plan;
  const { bitmapBytes, sector } = placeRoot(plan);
  const sectorsPerTrack = floppy?.sectorsPerTrack ?? hardDiskTrackSize;
  identificationLayout.write(bytes, {
    totalSectors,
    trackSize: sectorsPerTrack,
    bitmapBytes,
    clusterSize,
    rootSector: sector,
    attributes: 0xff,
    diskId: Math.floor(now.getTime() / 1000) % 0x10000,
    format: floppy
      ? formatBits.doubleDensity |
        (floppy.sides === 2 ? formatBits.doubleSided : 0) |
        (floppy.doubleTrack ? formatBits.doubleTrack : 0)
      : 0,
    sectorsPerTrack,
    created: packDate(now),
    name: encodeName(plan.name),
    options: deviceOptions(plan),
  });
  if (!plan.is6809) {
    identificationLayout.write(bytes, { sync: syncCode, bitmapSector: 1, sectorSize, version: 1 });
  }
}

function deviceOptions({ floppy, totalSectors, sectorSize, is6809 }: Plan): Uint8Array {
  // A 68K hard disk finds out its own size, and its shape stays zero. ToolShed relies on that.
  const cylinders = Math.min(Math.floor(totalSectors / hardDiskTrackSize), 0xffff);
  const hardDisk = is6809 ? { cylinders, sides: 1, sectorsPerTrack: hardDiskTrackSize } : undefined;
  const shape = floppy ?? hardDisk;
  const options = {
    ...shape,
    deviceType: deviceTypes.DT_RBF,
    diskType: floppy ? diskTypes.floppy : diskTypes.hard,
    density: floppy
      ? densityBits.doubleDensity | (floppy.doubleTrack ? densityBits.doubleTrack : 0)
      : 0,
    track0Sectors: shape?.sectorsPerTrack,
    segmentSize: segmentAllocationSize,
    interleave: 1,
    sectorSize,
  };
  return (is6809 ? options6809 : options68k).encode(options);
}
