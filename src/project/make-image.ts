// From the manifest's [disk] to an image.
import { type InstalledBoot, installBoot } from '../bootfile/install.js';
import { didYouMean } from '../os9/suggest.js';
import { defaultAttributes, parseAttributes } from '../rbf/attributes.js';
import { formatImage, formattedSize } from '../rbf/format.js';
import { joinPath } from '../rbf/names.js';
import type { Volume } from '../rbf/volume.js';
import type { DiskEntry, FilesEntry } from './manifest.js';
import { theOneOf } from './toml-table.js';
import { readHostFile } from '../os9/host-files.js';
import { basename } from 'node:path';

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
  return formatImage(path, geometry, (volume) =>
    volume.transaction(() => {
      // First, while there is room for it in one piece.
      const installed = boot && installBoot(volume, boot);
      for (const entry of disk.files ?? []) addFiles(volume, entry, modules);
      return { path, size, boot: installed };
    }),
  );
}

function addFiles(volume: Volume, entry: FilesEntry, modules: ReadonlyMap<string, Uint8Array>) {
  const kind = theOneOf(entry, ['from', 'modules', 'directory']);
  const to = entry.to ?? '';
  if (to) volume.makeDirectory(to, { parents: true });
  for (const key of entry.modules ?? []) {
    const bytes = modules.get(key) ?? entry.place.fail(`no module "${key}"${didYouMean(key, modules.keys())}${kind}`);
    volume.writeFile(joinPath(to, key), bytes, { attributes: parseAttributes(entry.attributes ?? 'e', defaultAttributes.program) });
  }
  for (const from of entry.from ?? []) volume.writeFile(joinPath(to, basename(from)), readHostFile(from).map((b) => (b === 10 ? 13 : b)));
}
