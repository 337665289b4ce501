// Finding a file that a bootlist or a source names, on the host or in an image.
import fs from 'node:fs';
import { dirname, posix } from 'node:path';
import { findHostPath } from '../os9/host-files.js';
import { formatLocation, type Location, parseLocation, withVolume } from './location.js';

/** The folder or directory that holds a file. */
export function folderOf(location: string): Location {
  const { image, path } = parseLocation(location);
  return { image, path: image === undefined ? dirname(path) : posix.join('/', path, '..') };
}

/** The location of the file `name` in the first of `folders` that has it, in any letter case. */
export function findLocation(name: string, folders: readonly Location[]): string | undefined {
  for (const { image, path } of folders) {
    const found = image === undefined ? fromHostFolder(path, name) : fromImage(image, path, name);
    if (found !== undefined) return found;
  }
  return undefined;
}

function hostFile(folder: string, name: string): string | undefined {
  const path = findHostPath(folder, name);
  return path !== undefined && !fs.statSync(path).isDirectory() ? path : undefined;
}

function fromHostFolder(folder: string, name: string): string | undefined {
  const whole = hostFile(folder, name);
  if (whole !== undefined) return whole;
  for (const { index } of name.matchAll(/,/g)) {
    const image = hostFile(folder, name.slice(0, index));
    const path = name.slice(index + 1).replaceAll('\\', '/');
    if (image !== undefined) return formatLocation({ image, path });
  }
  return undefined;
}

function fromImage(image: string, folder: string, name: string): string | undefined {
  const portable = name.replaceAll('\\', '/');
  // A list written on OS-9 starts its full paths with the device, as in /dd/CMDS/shell.
  const fromRoot = portable.startsWith('/') && portable.replace(/^\/[^/]*/, '');
  const path = posix.join('/', fromRoot || posix.join(folder, portable)).slice(1);
  const isFile = withVolume(image, {}, (volume) => volume.find(path)?.isDirectory === false);
  return isFile ? formatLocation({ image, path }) : undefined;
}
