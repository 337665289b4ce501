// The places that hold modules: files, folders, S-records, and the files and boot of an image.
import fs from 'node:fs';
import type { FormOptions } from '../media/form-options.js';
import { isImage } from '../media/image.js';
import {
  joinRecords,
  looksLikeSRecords,
  parseSRecords,
  patchSRecords,
} from '../module/s-records.js';
import { longestHeader, looksLikeModule } from '../module/scan.js';
import { onHostFile, Os9Error } from '../os9/error.js';
import { filesAt, type LocatedFile, type SearchOptions } from '../rbf/located-files.js';
import { openVolume, parseLocation } from '../rbf/location.js';
import type { Volume } from '../rbf/volume.js';
import { readBootTrack } from './boot-track.js';
import { findBootFile, overwriteSectors, patchBoot, requireBoot } from './install.js';

/** Bytes to scan for modules. It is good until the next is taken, since its image then closes. */
export interface ModuleSource {
  /** What messages call it. */
  place: string;
  bytes: Uint8Array;
  /** The address of the first byte, for S-records; else 0. */
  address: number;
  /** Whether it was found in a folder, and not named. */
  isNested: boolean;
  /** Needs `write`. */
  replace(bytes: Uint8Array): void;
}

export interface SourceOptions extends SearchOptions {
  /** Takes what cannot be read, and the search goes on. */
  onFault: (fault: Os9Error) => void;
}

// Writers of S-records may leave out runs of erased bytes, also inside a module.
const widestGap = 0x10000;

/** An image that is named without a path stands for its boot; with `recursive`, for all of it. */
export function* moduleSources(
  location: string,
  options: SourceOptions,
): Generator<ModuleSource, void, void> {
  const image = wholeImageAt(location, options);
  if (image !== undefined) return yield* imageSources(image, options);
  if (!options.recursive && isFolder(location)) {
    throw new Os9Error(`${location}: is a folder; -r searches it`);
  }
  for (const file of filesAt(location, options)) {
    try {
      if (!file.isNested || file.isInImage || !holdsVolume(file.name)) yield* fileSources(file);
      else if (!options.write) yield* nested(imageSources(file.name, options));
    } catch (error) {
      if (!(error instanceof Os9Error)) throw error;
      options.onFault(error);
    }
  }
}

/** The image, if `location` is `disk.img` or `disk.img,`. */
export function wholeImageAt(location: string, form: FormOptions = {}): string | undefined {
  const { image, path } = parseLocation(location);
  if (image !== undefined) return path === '' ? image : undefined;
  const isDeclared = [form.container, form.offset, form.volume].some(
    (given) => given !== undefined,
  );
  return isDeclared || holdsVolume(path) ? path : undefined;
}

function isFolder(path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isDirectory();
}

function holdsVolume(path: string): boolean {
  return onHostFile(path, () => {
    // A pipe can be read only once.
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    const start = new Uint8Array(longestHeader);
    const descriptor = fs.openSync(path, 'r');
    try {
      fs.readSync(descriptor, start);
    } finally {
      fs.closeSync(descriptor);
    }
    return !looksLikeModule(start) && isImage(path);
  });
}

function* nested(sources: Iterable<ModuleSource>): Generator<ModuleSource, void, void> {
  for (const source of sources) yield { ...source, isNested: true };
}

export function* fileSources(
  file: Omit<LocatedFile, 'isInImage'>,
): Generator<ModuleSource, void, void> {
  const { name: place, isNested } = file;
  let content = file.read();
  if (!looksLikeSRecords(content)) {
    return yield {
      place,
      isNested,
      address: 0,
      bytes: content,
      replace: (bytes) => file.replace(bytes),
    };
  }
  for (const block of joinRecords(parseSRecords(content, place).records, place, { widestGap })) {
    const replace = (bytes: Uint8Array) => {
      content = patchSRecords(content, block, bytes, place);
      file.replace(content);
    };
    yield { ...block, place, isNested, replace };
  }
}

function* imageSources(image: string, options: SourceOptions): Generator<ModuleSource, void, void> {
  const volume = openVolume(image, options);
  try {
    yield* bootSources(volume, options.recursive ?? false);
  } finally {
    volume.close();
  }
  if (!options.recursive) return;
  // A slash tells the files from the image as a whole.
  yield* moduleSources(`${image},/`, options);
}

function* bootSources(volume: Volume, filesFollow: boolean): Generator<ModuleSource, void, void> {
  const image = volume.device.name;
  const track = readBootTrack(volume);
  const common = { address: 0, isNested: false };
  if (track) {
    const replace = (bytes: Uint8Array) => {
      if (bytes.length !== track.bytes.length)
        throw new Os9Error(`${image}: the boot track cannot grow`);
      overwriteSectors(volume, track.sector, bytes);
    };
    yield { ...common, place: `${image} (boot track)`, bytes: track.bytes, replace };
  }
  if (!volume.boot && !track && !filesFollow)
    throw new Os9Error(`${image}: has no boot; use -r for its files`);
  if (!volume.boot || (filesFollow && findBootFile(volume))) return;
  const replace = (bytes: Uint8Array) => patchBoot(volume, bytes);
  yield { ...common, place: `${image} (boot)`, bytes: requireBoot(volume), replace };
}
