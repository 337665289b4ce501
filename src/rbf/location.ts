import fs from 'node:fs';
import { isImage, openImage, type ImageOptions } from '../media/image.js';
import { Os9Error } from '../os9/error.js';
import { hasWildcard, joinPath, matchesWildcard, splitPath } from './names.js';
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

/** The paths that `*` and `?` match, at any level; a path without them stands for itself. */
export function expandWildcards(volume: Volume, pattern: string): string[] {
  if (!hasWildcard(pattern)) return [pattern];
  let paths = [''];
  for (const part of splitPath(pattern)) {
    paths = paths
      .filter((path) => volume.find(path)?.isDirectory)
      .flatMap((path) => {
        const names = part === '..' ? [part] : volume.entries(path).map(({ name }) => name);
        return names
          .filter((name) => matchesWildcard(part, name))
          .map((name) => joinPath(path, name));
      });
  }
  if (paths.length > 0) return paths;
  throw new Os9Error(`${volume.device.name},${pattern}: nothing matches`, 'E$PNNF');
}

function isFile(path: string): boolean {
  return fs.existsSync(path) && !fs.statSync(path).isDirectory();
}
