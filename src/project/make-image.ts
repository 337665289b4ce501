// From the manifest's [disk] to an image.
import { resolve, sep } from 'node:path';
import { type InstalledBoot, installBoot } from '../bootfile/install.js';
import { FaultError, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { defaultAttributes, parseAttributes } from '../rbf/attributes.js';
import { copyInto } from '../rbf/copy.js';
import { formatImage, formattedSize } from '../rbf/format.js';
import { joinPath } from '../rbf/names.js';
import type { Volume } from '../rbf/volume.js';
import type { DiskEntry, FilesEntry } from './manifest.js';
import { refuseClashes } from './outputs.js';
import type { Place } from './toml-table.js';

export interface MadeImage {
  path: string;
  size: number;
  boot?: InstalledBoot;
}

/** Replaces `path` only if all of it could be made. */
export function makeImage(
  path: string,
  disk: DiskEntry,
  modules: ReadonlyMap<string, Uint8Array>,
  boot: Uint8Array | undefined,
): MadeImage {
  const { name, preset, 'sector-size': sectorSize, 'cluster-size': clusterSize } = disk;
  const geometry = { name, preset, size: disk.size, sectorSize, clusterSize };
  const size = disk.place.blame(() => formattedSize(geometry));
  for (const entry of disk.files ?? []) refuseCopyingItself(path, entry);
  return formatImage(path, geometry, (volume) =>
    volume.transaction(() => {
      // First, while there is room for it in one piece.
      const installed = boot && installBoot(volume, boot);
      for (const entry of disk.files ?? []) addFiles(volume, entry, modules);
      return { path, size, boot: installed };
    }),
  );
}

function refuseCopyingItself(image: string, { from = [], place }: FilesEntry): void {
  refuseClashes([image], from);
  const holder = from.find((source) => resolve(image).startsWith(resolve(source) + sep));
  if (holder !== undefined)
    place.fail(`"${holder}" holds the image itself; put the image elsewhere`);
}

function addFiles(volume: Volume, entry: FilesEntry, modules: ReadonlyMap<string, Uint8Array>) {
  const { from = [], modules: keys = [], text, force, attributes, owner, place } = entry;
  const directory = entry.to?.replaceAll('\\', '/') ?? '';
  const count = from.length + keys.length;
  if (count === 0 && entry.to === undefined) place.fail('needs from, modules or to');
  if (count !== 1 && entry.as !== undefined) place.fail('as is the new name of one file');
  const contents = keys.map(
    (key) => modules.get(key) ?? place.fail(`no module "${key}"${didYouMean(key, modules.keys())}`),
  );
  addingAt(place, () => {
    volume.makeDirectory(directory, { parents: true });
    for (const source of from) {
      const target = joinPath(directory, entry.as ?? '');
      const options = { recursive: true, text, force, attributes, owner };
      const [loss] = copyInto(volume, source, target, options).losses;
      if (loss !== undefined) throw new FaultError(loss);
    }
    const { program } = defaultAttributes;
    const bits = attributes === undefined ? program : parseAttributes(attributes, program);
    keys.forEach((key, index) => {
      const path = joinPath(directory, entry.as ?? key);
      volume.writeFile(path, contents[index], { attributes: bits, owner, replace: force });
    });
  });
}

/** The cure for a name that is taken is a key here, and no option. */
function addingAt(place: Place, work: () => void): void {
  try {
    place.blame(work);
  } catch (error) {
    if (error instanceof Os9Error && error.code === 'E$CEF') {
      error.message = error.message.replace(/exists.*$/, 'exists; force = true replaces it');
    }
    throw error;
  }
}
