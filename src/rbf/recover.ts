import { join } from 'node:path';
import { Os9Error } from '../os9/error.js';
import { makeHostFolder } from '../os9/host-files.js';
import { hostName } from './copy-out.js';
import { copyFrom } from './copy.js';
import { hasWildcard, matchesWildcard, splitPath } from './names.js';
import { placeOf } from './paths.js';
import { findDeleted, undelete } from './undelete.js';
import type { Volume } from './volume.js';

export interface RecoverOptions {
  /** The name to give, in place of the one asked for. */
  name?: string;
  /** Tells apart deleted files of one name. */
  sector?: number;
}

/**
 * Recovers the deleted file that had this path, which also supplies the lost first character;
 * or all that a pattern matches. Returns their paths.
 */
export function recoverMatching(
  volume: Volume,
  path: string,
  options: RecoverOptions = {},
): string[] {
  const names = splitPath(path);
  const pattern = volume.find(path)?.isDirectory ? '*' : (names.pop() ?? '*');
  const matches = findDeleted(volume, names.join('/'), 1).filter(
    ({ name, sector }) =>
      matchesWildcard(pattern.replace(/^[^*]/, '?'), name) && sector === (options.sector ?? sector),
  );
  const usable = matches.filter(({ status }) => status);
  const place = placeOf(volume.disk, path);
  if (usable.length === 0) {
    const cause =
      matches.length > 0 ? 'its sectors have been used again' : 'no deleted file matches';
    throw new Os9Error(`${place}: cannot be recovered; ${cause}`, 'E$PNNF');
  }
  const name = options.name ?? (hasWildcard(pattern) ? undefined : pattern);
  const sectors = [...new Set(usable.map(({ sector }) => sector))];
  if (name !== undefined && sectors.length > 1) {
    throw new Os9Error(
      `${place}: several deleted files match; choose with --sector ${sectors.join(' or ')}`,
    );
  }
  const chosen = sectors.map((wanted) => usable.find(({ sector }) => sector === wanted)!);
  const first = hasWildcard(pattern[0]) ? '?' : pattern[0];
  return volume.transaction(() =>
    chosen.map((deleted) =>
      undelete(volume, { ...deleted, name: first + deleted.name.slice(1) }, name),
    ),
  );
}

/** Copies recovered files to the same paths below a host folder. */
export function extractRecovered(volume: Volume, paths: string[], folder: string): void {
  const all = new Set(paths);
  for (const path of paths) {
    const parents = splitPath(path).slice(0, -1);
    const comesWithParent = parents.some((_, index) =>
      all.has(parents.slice(0, index + 1).join('/')),
    );
    if (comesWithParent) continue;
    const target = join(folder, ...parents.map((name) => hostName(name)));
    makeHostFolder(target);
    copyFrom(volume, path, target, { recursive: true });
  }
}
