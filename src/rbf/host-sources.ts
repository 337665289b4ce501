import fs from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { ticketFolders } from '../media/lock-tickets.js';
import { longestHeader, looksLikeModule } from '../module/scan.js';
import { fixedTime } from '../os9/dates.js';
import { onHostFile, Os9Error } from '../os9/error.js';
import { readHostFile } from '../os9/host-files.js';
import { defaultAttributes } from './attributes.js';
import { contentOf, type Content } from './content.js';
import { directorySource, type Source } from './source.js';

/** A host file, or a folder and all in it. Links are followed. `image` and its lock are left out. */
export function hostSources(path: string, recursive: boolean, image?: string): Source[] {
  const ownPaths = image === undefined ? [] : [fs.realpathSync.native(image)];
  const skipped = new Set([...ownPaths, ...ownPaths.flatMap(ticketFolders)]);
  const sources: Source[] = [];
  const fixed = fixedTime();
  const add = (place: string, name: string, parent: Source | undefined, above: string[]) => {
    const status = onHostFile(place, () => fs.statSync(place));
    status.mtime = fixed ?? status.mtime;
    if (!status.isDirectory()) return void sources.push(hostFile(place, name, parent, status));
    if (!recursive) throw new Os9Error(`${place}: is a folder; copy it with -r`);
    const real = fs.realpathSync.native(place);
    if (above.includes(real)) throw new Os9Error(`${place}: a link leads back to ${real}`);
    const folder = { ...directorySource(name, place, { modified: status.mtime }), parent };
    sources.push(folder);
    const [chain, prefix] = [[...above, real], join(place, sep)];
    for (const entry of onHostFile(place, () => fs.readdirSync(place)).sort()) {
      if (!skipped.has(real + sep + entry)) add(prefix + entry, entry, folder, chain);
    }
  };
  add(path, /^\.{0,2}$/.test(basename(path)) ? '' : basename(resolve(path)), undefined, []);
  return sources;
}

function hostFile(
  place: string,
  name: string,
  parent: Source | undefined,
  status: fs.Stats,
): Source {
  if (parent && !status.isFile()) throw new Os9Error(`${place}: is not a plain file`);
  // A pipe can be read only once, and neither it nor a file in /proc tells its size.
  const isSized = status.isFile() && status.size > 0;
  const data = isSized ? hostContent(place, status.size) : contentOf(readHostFile(place));
  const start = new Uint8Array(Math.min(data.size, longestHeader));
  data.read(0, start);
  const runs = looksLikeModule(start) || (status.mode & fs.constants.S_IXUSR) !== 0;
  const metadata = {
    attributes: runs ? defaultAttributes.program : defaultAttributes.file,
    modified: status.mtime,
  };
  return {
    name,
    place,
    parent,
    isDirectory: false,
    size: data.size,
    metadata,
    content: () => data,
  };
}

function hostContent(path: string, size: number): Content {
  const readFrom = (file: number, offset: number, target: Uint8Array) => {
    for (let done = 0; done < target.length;) {
      const count = fs.readSync(file, target, done, target.length - done, offset + done);
      if (count === 0) throw new Os9Error(`${path}: became shorter while it was being copied`);
      done += count;
    }
  };
  const read = (offset: number, target: Uint8Array) => {
    const file = fs.openSync(path, 'r');
    try {
      readFrom(file, offset, target);
    } finally {
      fs.closeSync(file);
    }
  };
  return { size, read: (offset, target) => onHostFile(path, () => read(offset, target)) };
}
