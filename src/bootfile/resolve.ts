// Finding the file that an entry of a list means.
import { join, posix } from 'node:path';
import { Os9Error } from '../os9/error.js';
import { findHostPath } from '../os9/host-files.js';
import { findLocation, folderOf } from '../rbf/find-location.js';
import { formatLocation, type Location, parseLocation } from '../rbf/location.js';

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
    const { image, path } = folderOf(list);
    const parent = image === undefined ? join(path, '..') : posix.join(path, '..');
    folders.push({ image, path }, { image, path: parent });
  }
  folders.push(...more.map(parseLocation));
  return [...new Map(folders.map((folder) => [formatLocation(folder), folder])).values()];
}

/** The location of the file `name` in the first of `folders` that has it. */
export function resolveName(name: string, folders: Location[]): string {
  const found = findLocation(name, folders);
  if (found !== undefined) return found;
  if (findHostPath(folders[0].path, name) !== undefined) {
    throw new Os9Error(`${name}: is a folder; name the files in it`);
  }
  const places = folders.map((folder) => `"${formatLocation(folder)}"`).join(', ');
  throw new Os9Error(`${name}: no such file${folders.length > 1 ? ` in ${places}` : ''}`, 'E$PNNF');
}
