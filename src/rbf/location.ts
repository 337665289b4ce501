import fs from 'node:fs';
import { isImage, openImage, type ImageOptions } from '../media/image.js';
import { withLocks } from '../media/lock.js';
import { onHostFile, Os9Error } from '../os9/error.js';
import { compareNames, hasWildcard, joinPath, matchesWildcard, splitPath } from './names.js';
import { Volume, type VolumeOptions } from './volume.js';

/** A host path, or a path inside the image `image`. */
export interface Location {
  image?: string;
  path: string;
}

export type OpenOptions = ImageOptions & VolumeOptions;

const imageExtension = /\.(img|dsk|os9|raw|vhd|hdf?|jvc|vdk|imd|td0|dmk|hfe|chd|gz)$/i;

/**
 * Reads `disk.img,CMDS/dir`. A comma is part of a host name if that file exists, or if what
 * stands before the comma is no image.
 */
export function parseLocation(text: string): Location {
  if (!text.includes(',') || fs.existsSync(text)) return { path: text };
  const readings = [...text.matchAll(/,/g)].map(({ index }) => ({
    image: text.slice(0, index),
    path: text.slice(index + 1),
  }));
  const meansImage = ({ image, path }: Required<Location>) =>
    path === '' || imageExtension.test(image);
  return (
    readings.find(
      (reading) => isFile(reading.image) && (meansImage(reading) || isImage(reading.image)),
    ) ??
    readings.find((reading) => meansImage(reading) && !fs.existsSync(reading.image)) ?? {
      path: text,
    }
  );
}

/** For a job that only works inside an image, where `disk.img` alone means its root. */
export function parseImageLocation(text: string): Required<Location> {
  const { image, path } = parseLocation(text);
  if (image !== undefined) return { image, path };
  const comma = fs.existsSync(text) ? -1 : text.lastIndexOf(',');
  if (comma < 0) return { image: text, path: '' };
  return { image: text.slice(0, comma), path: text.slice(comma + 1) };
}

/** A forgotten comma must not cost an image, nor give a file the image's name. */
export function refuseBareImage(target: string, verb: 'copy' | 'move'): void {
  if (!isFile(target) || !isImage(target)) return;
  throw new Os9Error(`${target}: is a disk image; write "${target}," to ${verb} into its root`);
}

/** For a job that takes a whole image, where `disk.img,` means `disk.img`. */
export function withoutRootMark(text: string): string {
  const { image, path } = parseLocation(text);
  return image !== undefined && path === '' ? image : text;
}

export function formatLocation({ image, path }: Location): string {
  return image === undefined ? path : `${image},${path}`;
}

/** Opens the volume in an image file. Closing it releases the file's lock. */
export function openVolume(image: string, options: OpenOptions = {}): Volume {
  const device = openImage(image, options);
  try {
    return new Volume(device, options);
  } catch (error) {
    device.close();
    throw error;
  }
}

export function withVolume<Result>(
  image: string,
  options: OpenOptions,
  work: (volume: Volume) => Result,
): Result {
  const volume = openVolume(image, options);
  try {
    return work(volume);
  } finally {
    volume.close();
  }
}

/** Locks and opens several images, each once however it is spelt, and closes them after `work`. */
export function withVolumes<Result>(
  images: ({ path: string } & OpenOptions)[],
  work: (volumeOf: (image: string) => Volume) => Result,
): Result {
  const identityOf = (path: string) => onHostFile(path, () => fs.realpathSync(path));
  const volumes = new Map<string, Volume>();
  return withLocks(images, () => {
    try {
      for (const image of images) {
        const identity = identityOf(image.path);
        if (volumes.has(identity)) continue;
        const write = images.some((other) => other.write && identityOf(other.path) === identity);
        volumes.set(identity, openVolume(image.path, { ...image, write }));
      }
      return work((image) => volumes.get(identityOf(image))!);
    } finally {
      for (const volume of volumes.values()) volume.close();
    }
  });
}

/** The paths that `*` and `?` match, at any level; a path without them stands for itself. */
export function expandWildcards(volume: Volume, pattern: string): string[] {
  const paths = hasWildcard(pattern) ? matchWildcards(volume, pattern) : [pattern];
  if (paths.length > 0) return paths;
  throw new Os9Error(`${volume.device.name},${pattern}: nothing matches`, 'E$PNNF');
}

/** The existing paths that a pattern matches, sorted; maybe none. */
export function matchWildcards(volume: Volume, pattern: string): string[] {
  const namesFor = (directory: string, part: string) => {
    if (!hasWildcard(part)) return volume.find(joinPath(directory, part)) ? [part] : [];
    if (!volume.stat(directory).isDirectory) return [];
    const names = volume.entries(directory).map(({ name }) => name);
    return names.filter((name) => matchesWildcard(part, name)).sort(compareNames);
  };
  return splitPath(pattern).reduce(
    (paths, part) =>
      paths.flatMap((path) => namesFor(path, part).map((name) => joinPath(path, name))),
    [''],
  );
}

function isFile(path: string): boolean {
  return fs.existsSync(path) && !fs.statSync(path).isDirectory();
}
