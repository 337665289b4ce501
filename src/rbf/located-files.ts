import fs from 'node:fs';
import { join } from 'node:path';
import { onHostFile, Os9Error, type FaultError } from '../os9/error.js';
import { readHostFile, writeHostFile } from '../os9/host-files.js';
import { isContiguous, sliceSegments } from './descriptor.js';
import {
  expandWildcards,
  formatLocation,
  openVolume,
  parseLocation,
  withVolume,
  type OpenOptions,
} from './location.js';
import type { Volume, WriteOptions } from './volume.js';

/** A file on the host or in an image. */
export interface LocatedFile {
  /** The location as a user would type it. */
  name: string;
  isInImage: boolean;
  /** Whether it was found inside a folder or directory, and not named. */
  isNested: boolean;
  read(): Uint8Array;
  /** Stores new content atomically, keeping mode, attributes and owner. Needs `write`. */
  replace(bytes: Uint8Array): void;
}

export interface SearchOptions extends OpenOptions {
  recursive?: boolean;
  /** Takes the damage met in an image, and the search goes on. */
  onFault?: (fault: FaultError) => void;
}

/** `limit` is the most bytes to take from a host file, which may be an endless device. */
export function readLocation(
  text: string,
  options: OpenOptions & { limit?: number } = {},
): Uint8Array {
  const { image, path } = parseLocation(text);
  if (image === undefined) return readHostFile(path, options.limit);
  return withVolume(image, options, (volume) => volume.readFile(path));
}

/** Makes or replaces a file, wholly or not at all. */
export function writeLocation(
  text: string,
  bytes: Uint8Array,
  options: OpenOptions & WriteOptions = {},
): void {
  const { image, path } = parseLocation(text);
  if (image === undefined) return writeHostFile(path, bytes);
  withVolume(image, { ...options, write: true }, (volume) => {
    if (volume.find(path)) patchFile(volume, path, bytes);
    else volume.writeFile(path, bytes, options);
  });
}

/**
 * The file at a location; those that its wildcards match; or, with `recursive`, all below it.
 * Each is good until the next is taken, since the image is open only for the search.
 */
export function* filesAt(text: string, options: SearchOptions = {}): Generator<LocatedFile, void> {
  const { image, path: pattern } = parseLocation(text);
  if (image === undefined) return yield* hostFiles(pattern, options, []);
  const volume = openVolume(image, options);
  const located = (path: string, isNested: boolean): LocatedFile => ({
    name: formatLocation({ image, path }),
    isInImage: true,
    isNested,
    read: () => volume.readFile(path),
    replace: (bytes) => patchFile(volume, path, bytes),
  });
  try {
    for (const path of expandWildcards(volume, pattern)) {
      if (!volume.stat(path).isDirectory) yield located(path, false);
      else if (options.recursive) {
        const files = [...volume.walk(path, options)].filter((file) => !file.isDirectory);
        for (const file of files) yield located(file.path, true);
      } else if (path === pattern) throw new Os9Error(`${text}: is a directory`, 'E$FNA');
    }
  } finally {
    volume.close();
  }
}

/**
 * Gives a file new content. A change that one write can make is made in place, and then nothing
 * else on the volume moves; any other goes to a new copy, which then takes the file's place.
 */
export function patchFile(volume: Volume, path: string, bytes: Uint8Array): void {
  const [status, old] = [volume.stat(path), volume.readFile(path)];
  if (old.length === bytes.length) {
    const differs = (byte: number, index: number) => byte !== old[index];
    const [start, end] = [bytes.findIndex(differs), bytes.findLastIndex(differs) + 1];
    if (start < 0) return;
    const first = Math.floor(start / volume.identification.sectorSize);
    if (isContiguous(sliceSegments(status.segments, first, volume.disk.sectorsFor(end) - first))) {
      return volume.open(path).write(start, bytes.subarray(start, end));
    }
  }
  const { attributes, owner, created } = status;
  volume.writeFile(path, bytes, { attributes, owner, created, replace: true });
}

function* hostFiles(
  path: string,
  options: SearchOptions,
  above: string[],
): Generator<LocatedFile, void> {
  const isNested = above.length > 0;
  const status = onHostFile(path, () => fs.statSync(path, { throwIfNoEntry: !isNested }));
  if (status?.isDirectory() && options.recursive) {
    const real = fs.realpathSync(path);
    if (above.includes(real)) return;
    for (const name of onHostFile(path, () => fs.readdirSync(path)).sort()) {
      yield* hostFiles(join(path, name), options, [...above, real]);
    }
  } else if (!isNested || status?.isFile()) {
    const replace = (bytes: Uint8Array) => writeHostFile(path, bytes);
    yield { name: path, isInImage: false, isNested, read: () => readHostFile(path), replace };
  }
}
