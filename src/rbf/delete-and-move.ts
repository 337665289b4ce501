import { Os9Error } from '../os9/error.js';
import { matchWildcards, parseLocation, refuseBareImage, type OpenOptions } from './location.js';
import { joinPath, splitPath } from './names.js';
import { expandOperands, placeOfOperand, withOperands, type Operand } from './operands.js';
import { storedName } from './volume-sources.js';

export interface DeleteOptions extends OpenOptions {
  /** Which kind the locations must be; either, if left out. */
  only?: 'files' | 'directories';
  /** Pass over what does not exist. */
  force?: boolean;
}

/** Deletes files, and directories with all that they hold: all of them, or none. */
export function deleteAt(locations: string[], { only, force, ...options }: DeleteOptions): void {
  withOperands(locations, { ...options, write: true }, (operands) => {
    const existing = force
      ? operands.flatMap(({ volume, path }) =>
          matchWildcards(volume, path).map((path) => ({ volume, path })),
        )
      : expandOperands(operands);
    const doomed = existing.map((operand) => ({
      ...operand,
      status: operand.volume.stat(operand.path),
    }));
    for (const operand of doomed) {
      const { volume, path, status } = operand;
      if (status.sector === volume.identification.rootSector) {
        const cause = `the root cannot be deleted; name a path, as in "${volume.device.name},NAME"`;
        throw new Os9Error(`${placeOfOperand(operand)}: ${cause}`, 'E$BPNam');
      }
      if (only === (status.isDirectory ? 'files' : 'directories')) {
        const cause = status.isDirectory ? 'is a directory; use deldir' : 'is a file; use del';
        throw new Os9Error(`${placeOfOperand(operand)}: ${cause}`, 'E$FNA');
      }
      // It may have gone with an earlier one.
      if (!volume.find(path)) continue;
      const hadBoot = volume.boot !== undefined;
      volume.delete(path, { recursive: true });
      if (hadBoot && !volume.boot)
        options.onNote?.(`${placeOfOperand(operand)}: held the boot; the disk no longer boots`);
    }
  });
}

/**
 * Renames or moves within one image. A target without an image is a new name in the same
 * directory, or, if it has a slash, a path from the root.
 */
export function moveAt(
  locations: string[],
  target: string,
  { force, ...options }: OpenOptions & { force?: boolean },
): void {
  const hasImage = parseLocation(target).image !== undefined;
  if (!hasImage) refuseBareImage(target, 'move');
  const all = hasImage ? [...locations, target] : locations;
  withOperands(all, { ...options, write: true }, (operands) => {
    const to = hasImage ? operands.pop() : undefined;
    const sources = expandOperands(operands);
    const moved = new Set<number>();
    for (const source of sources) {
      const { volume, path } = source;
      if (volume !== (to ?? sources[0]).volume) {
        const cause = 'cannot move to another image; copy it, then delete it';
        throw new Os9Error(`${placeOfOperand(source)}: ${cause}`);
      }
      const { sector } = volume.stat(path);
      const destination = destinationOf(
        source,
        to?.path ?? besides(path, target),
        sources.length > 1,
      );
      const old = volume.find(destination);
      if (old && old.sector !== sector && (!force || moved.has(old.sector))) {
        const cause = moved.has(old.sector)
          ? 'two of the files to move have this name'
          : 'already exists; --force replaces it';
        throw new Os9Error(`${placeOfOperand({ volume, path: destination })}: ${cause}`, 'E$CEF');
      }
      volume.rename(path, destination, { replace: force });
      moved.add(sector);
    }
  });
}

function besides(path: string, target: string): string {
  return /[/\\]/.test(target) ? target : [...splitPath(path).slice(0, -1), target].join('/');
}

function destinationOf({ volume, path }: Operand, target: string, isOneOfMany: boolean): string {
  const [source, found] = [volume.stat(path), volume.find(target)];
  if (found?.isDirectory && found.sector !== source.sector) {
    return joinPath(target, storedName(volume, path));
  }
  if (!isOneOfMany && (source.isDirectory || !/[/\\]$/.test(target))) return target;
  const place = placeOfOperand({ volume, path: target });
  throw new Os9Error(`${place}: is not an existing directory to move into`, 'E$PNNF');
}
