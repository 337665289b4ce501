import { Os9Error } from '../os9/error.js';
import { counted } from '../os9/text.js';
import { isGzip, unpackGzip } from './containers/gzip.js';
import { readImd } from './containers/imd.js';
import { readJvc } from './containers/jvc.js';
import { readVdk } from './containers/vdk.js';
import { readBytes, type Device } from './device.js';
import { weigh } from './evidence.js';
import { containerNames, type ContainerName, type FormOptions } from './form-options.js';
import { regionsOf } from './forms/mbr.js';
import { smallestSectorSize } from './identification.js';
import type { Reading } from './layer.js';
import { best, examine, examineFront, findVolumes, foreignIn, wholeDump } from './search.js';
import type { Find, Reach } from './search.js';

/** Each gives the ways to read a file as its container; none if the file is something else. */
const containers: Record<ContainerName, (file: Device) => Reading[]> = {
  raw: (device) => [{ device, form: ['raw'] }],
  jvc: readJvc,
  vdk: readVdk,
  imd: readImd,
};
/** These have a magic number, so a file that has it is nothing else. */
const unmistakable = ['imd', 'vdk'] as const;

export const notAnImage = 'is not an OS-9 disk image, or its LSN 0 is destroyed';

const mebibyte = 1024 ** 2;
const reaches = {
  glance: { first: 0, next: 0 },
  usual: { first: 64 * mebibyte, next: 2 * mebibyte },
  everywhere: { first: Infinity, next: Infinity },
};
const mostVolumesListed = 8;

/** Finds the volume that the options ask for, or says what the file is instead. */
export function detect(
  file: Device,
  options: FormOptions,
  onNote?: (note: string) => void,
): Reading {
  const dumps = readContainers(file, options);
  if (options.offset !== undefined) return atOffset(dumps, options.offset, options);
  const reach = options.volume === undefined ? reaches.usual : reaches.everywhere;
  const { dump, front, finds } = search(dumps, options, reach);
  if (finds.length === 0) {
    if (options.container) return front;
    throw new Os9Error(`${file.name}: ${whyNoVolume(dump.device, reach.first)}`, 'E$BTyp');
  }
  const holds = `${file.name}: holds ${counted(finds.length, 'volume')} (${listInWords(finds)})`;
  const chosen = finds[(options.volume ?? 1) - 1] as Find | undefined;
  if (!chosen) throw new Os9Error(`${holds}; there is no volume ${options.volume}`);
  if (options.volume === undefined && finds.length > 1) {
    onNote?.(`${holds}; using the first, --volume N chooses`);
  }
  return chosen;
}

/** Whether a volume starts where one belongs. A ROM with a disk somewhere in it is no image. */
export function holdsVolume(file: Device): boolean {
  return search(readContainers(file, {}), {}, reaches.glance).finds.length > 0;
}

function readContainers(file: Device, { container }: FormOptions): Reading[] {
  if (!isGzip(file) || isPlainVolume(file)) return readUnpacked(file, container);
  const readings = readUnpacked(unpackGzip(file), container);
  file.close();
  return readings.map((reading) => ({ ...reading, form: ['gzip', ...reading.form] }));
}

/** A volume's DD_TOT may happen to spell a magic number. */
function isPlainVolume(device: Device): boolean {
  return weigh({ device, form: [] }).certain;
}

function readUnpacked(file: Device, container: ContainerName | undefined): Reading[] {
  if (!container && isPlainVolume(file)) return containers.raw(file);
  const read = (names: readonly ContainerName[]) => names.flatMap((name) => containers[name](file));
  const known = read(container ? [container] : unmistakable);
  if (known.length > 0) return known;
  if (!container) return read(containerNames);
  throw new Os9Error(`${file.name}: has no ${container.toUpperCase()} header; omit --container`);
}

function search(dumps: Reading[], options: FormOptions, reach: Reach) {
  const fronts = dumps.map((dump) => ({ ...examineFront(dump, options), dump }));
  const likely = fronts.filter((front) => front.likely);
  const front = likely.length > 0 ? best(likely) : fronts[0];
  return { dump: front.dump, front, finds: findVolumes(front.dump, front, options, reach) };
}

function atOffset(dumps: Reading[], offset: number, options: FormOptions): Reading {
  const { name, size } = dumps[0].device;
  if (options.volume !== undefined) throw new Os9Error('give --offset or --volume, not both');
  if (offset > 0 && offset >= size) {
    throw new Os9Error(`${name}: --offset ${offset} is beyond its ${counted(size, 'byte')}`);
  }
  return best(
    dumps.map((dump) => {
      const partition = regionsOf(dump.device).find((one) => one.partition && one.start === offset);
      return examine(dump, partition ?? wholeDump, offset, options);
    }),
  );
}

function listInWords(finds: Find[]): string {
  const listed = finds.slice(0, mostVolumesListed);
  const words = listed.map(({ start }, index) => `${index + 1} at offset ${start}`);
  return [...words, ...(listed.length < finds.length ? ['...'] : [])].join(', ');
}

function whyNoVolume(device: Device, reach: number): string {
  if (device.size === 0) return 'is empty; os9kit format makes a disk image';
  const foreign = foreignIn(device, wholeDump);
  if (foreign) {
    return `is ${foreign.what}, which os9kit does not read${foreign.cure ? `; ${foreign.cure}` : ''}`;
  }
  const partitions = regionsOf(device)
    .filter((region) => region.partition)
    .map((region) => `${region.partition}: ${foreignIn(device, region)?.what ?? 'unknown'}`);
  if (partitions.length > 0)
    return `has no RBF volume in its partitions (${partitions.join(', ')})`;
  // If LSN 0 is unreadable, that is the better error.
  readBytes(device, 0, smallestSectorSize);
  return device.size > reach
    ? `has no RBF volume in its first ${reach / mebibyte} MiB; --volume 1 searches all of it`
    : notAnImage;
}
