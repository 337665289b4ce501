import { Os9Error, type FaultError } from '../os9/error.js';
import { Survey } from './check.js';
import { statusOf } from './descriptor.js';
import type { Disk } from './disk.js';
import { namedData } from './file-data.js';
import { splitPath } from './names.js';
import { findOrphans, hasWipedEntries, orphanage, orphanName } from './orphans.js';
import { placeOf } from './paths.js';
import { salvageFile } from './salvage.js';
import { directorySource, type Source } from './source.js';
import type { Volume } from './volume.js';
import { faultOf, walkTree, type Visit } from './walk.js';

type FaultListener = (fault: Os9Error) => void;

/** A file of a volume, or a directory and all in it. What cannot be read goes to `onFault`. */
export function volumeSources(
  volume: Volume,
  path: string,
  recursive: boolean,
  onFault: FaultListener,
): Source[] {
  const { disk } = volume;
  const start = volume.open(path);
  if (!recursive && start.stat().isDirectory) {
    throw new Os9Error(`${start.name}: is a directory; copy it with -r`, 'E$FNA');
  }
  const top = { name: storedName(volume, path), path: splitPath(path).join('/') };
  const { sources, isDamaged } = sourcesBelow(disk, start.sector, top, onFault);
  if (!isDamaged || start.sector !== disk.identification.rootSector) return sources;
  const root = sources.at(0) ?? directorySource('', start.name);
  return [root, ...sources.slice(1), ...orphanSources(disk, root, onFault)];
}

function orphanSources(disk: Disk, root: Source, onFault: FaultListener): Source[] {
  const orphans = findOrphans(disk, new Survey(disk).defects);
  if (orphans.length === 0) return [];
  const parent = { ...directorySource(orphanage, placeOf(disk, orphanage)), parent: root };
  onFault(new Os9Error(`${root.place}: what has lost its name is saved in ${orphanage}`));
  const below = orphans.flatMap((sector) => {
    const name = orphanName(sector);
    return sourcesBelow(disk, sector, { name, path: `${orphanage}/${name}`, parent }, onFault)
      .sources;
  });
  return [parent, ...below];
}

function sourcesBelow(
  disk: Disk,
  sector: number,
  top: { name: string; path: string; parent?: Source },
  onFault: (fault: FaultError) => void,
): { sources: Source[]; isDamaged: boolean } {
  const sources = new Map<Visit, Source>();
  let isDamaged = false;
  for (const visit of walkTree(disk, sector, top.path, { aliases: true })) {
    const { descriptor } = visit;
    const fault = faultOf(disk, visit);
    if (fault) onFault(fault);
    if (fault || hasWipedEntries(visit)) isDamaged = true;
    if (!descriptor || visit.earlier) continue;
    const { isDirectory, size, attributes, owner, modified, created } = statusOf(descriptor);
    const place = placeOf(disk, visit.path);
    sources.set(visit, {
      name: visit.parent ? visit.name : top.name,
      place,
      parent: visit.parent ? sources.get(visit.parent) : top.parent,
      isDirectory,
      size: Math.min(size, disk.device.size),
      metadata: { attributes, owner, modified, created },
      content: () => namedData(disk, descriptor, place),
      salvage: () => salvageFile(disk, descriptor),
    });
  }
  return { sources: [...sources.values()], isDamaged };
}

/** The last name of the path in the volume's own letter case; none for the root or dots. */
export function storedName(volume: Volume, path: string): string {
  const names = splitPath(path);
  const name = names.pop();
  if (name === undefined || /(^|[/\\])\.+[/\\]*$/.test(path)) return '';
  return volume.lookup(volume.open(names.join('/')).sector, name)?.name ?? name;
}
