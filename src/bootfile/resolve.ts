// Finding the file that an entry of a list means.
import fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Os9Error } from '../os9/error.js';
import { findHostPath } from '../os9/host-files.js';
import { formatLocation, type Location, parseLocation, withVolume } from '../rbf/location.js';

export interface Search {
  /** Stands for the current folder. */
  base?: string;
  /** Where else to look, after the current folder, the list's folder and its parent. */
  folders?: readonly string[];
}

/** Where the entries of `list` are looked for, in order. A list may be in an image. */
export function searchFolders(
  list: string | undefined,
  { base = '.', folders: more = [] }: Search = {},
): Location[] {
  const folders: Location[] = [{ path: base }];
  if (list !== undefined) {
    const { image, path } = parseLocation(list);
    const parent = image === undefined ? join(dirname(path), '..') : posix.join('/', path, '../..');
    folders.push({
      image,
      path: image === undefined ? dirname(path) : posix.join('/', path, '..'),
    });
    folders.push({ image, path: parent });
  }
  folders.push(...more.map(parseLocation));
  return [...new Map(folders.map((folder) => [formatLocation(folder), folder])).values()];
}

/** The location of the file `name` in the first of `folders` that has it. */
export function resolveName(name: string, folders: Location[]): string {
  for (const { image, path } of folders) {
    const found = image === undefined ? fromHostFolder(path, name) : fromImage(image, path, name);
    if (found !== undefined) return found;
  }
  const places = folders.map((folder) => `"${formatLocation(folder)}"`).join(', ');
  throw new Os9Error(`${name}: no such file${folders.length > 1 ? ` in ${places}` : ''}`, 'E$PNNF');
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
