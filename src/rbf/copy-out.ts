import fs from 'node:fs';
import { sep } from 'node:path';
import { onHostFile, Os9Error } from '../os9/error.js';
import { replaceHostFile } from '../os9/host-files.js';
import { foldCase, hex } from '../os9/text.js';
import { attributeBits } from './attributes.js';
import { forEachChunk, type Content } from './content.js';
import { converted, type CopyJob } from './copy-job.js';
import type { Source } from './source.js';
import { toHostText } from './text.js';

interface Target {
  path: string;
  exists: boolean;
}

const windowsDevice = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** An RBF name as one harmless host name: what could lead elsewhere becomes `%2F` and the like. */
export function hostName(name: string, platform = process.platform): string {
  const escape = (character: string) => `%${hex(character.charCodeAt(0), 2)}`;
  const safe = name.replace(/[\p{Cc}/\\:*?"<>|%]/gu, escape);
  if (/^\.+$/.test(safe)) return safe.replace(/\./g, escape);
  if (platform !== 'win32') return safe;
  return safe
    .replace(/[. ]$/, escape)
    .replace(windowsDevice, (device) => escape(device) + device.slice(1));
}

/** Copies to the host. All that would be overwritten is looked for before anything is written. */
export function copyOut(job: CopyJob, sources: Source[], target: string, isFolder: boolean): void {
  const targets = planTargets(job, sources, target, isFolder);
  const total = sources.reduce((sum, { size, isDirectory }) => sum + (isDirectory ? 0 : size), 0);
  let done = 0;
  const onWritten = (length: number) => job.options.onProgress?.((done += length), total);
  const made: [string, Date | undefined][] = [];
  for (const [source, { path, exists }] of targets) {
    if (!source.isDirectory) {
      job.copyFile(source, (data, suffix) => {
        const content = job.options.text ? converted(data, toHostText) : data;
        const write = (file: string, flags: string) =>
          writeFile(file, flags, source, content, onWritten);
        const replaces = suffix ? job.options.force && isPlainFile(path + suffix) : exists;
        if (replaces) replaceHostFile(path + suffix, (temporary) => write(temporary, 'w'));
        else onHostFile(path + suffix, () => write(path + suffix, 'wx'));
      });
    } else if (!exists) {
      onHostFile(path, () => fs.mkdirSync(path));
      made.push([path, source.metadata.modified]);
      job.report.directories++;
    }
  }
  for (const [path, date] of made)
    if (date) onHostFile(path, () => fs.utimesSync(path, date, date));
}

function writeFile(
  path: string,
  flags: string,
  { metadata: { attributes = 0, modified } }: Source,
  content: Content,
  onWritten: (length: number) => void,
): void {
  const file = fs.openSync(path, flags, attributes & attributeBits.e ? 0o777 : 0o666);
  // Only a device or pipe is opened with "w" under its own name, and it has no date to set.
  const isPlain = flags === 'wx' || fs.fstatSync(file).isFile();
  try {
    forEachChunk(content, (chunk) => {
      for (let done = 0; done < chunk.length;) done += fs.writeSync(file, chunk, done);
      onWritten(chunk.length);
    });
    if (modified && isPlain) fs.futimesSync(file, modified, modified);
  } catch (error) {
    if (isPlain) fs.rmSync(path, { force: true });
    throw error;
  } finally {
    fs.closeSync(file);
  }
}

function planTargets(job: CopyJob, sources: Source[], target: string, isFolder: boolean) {
  const images = job.images.flatMap((image) => fs.statSync(image, { throwIfNoEntry: false }) ?? []);
  const targets = new Map<Source, Target>();
  const taken = new Set<string>();
  for (const source of sources) {
    const parent = source.parent && targets.get(source.parent);
    const folder =
      parent?.path ?? (isFolder && source.name ? target.replace(/[/\\]$/, '') : undefined);
    const wanted = folder === undefined ? target : folder + sep + hostName(source.name);
    // A damaged directory can hold a name twice, and so can two sources.
    let path = wanted;
    for (let copy = 2; source.name && taken.has(foldCase(path)); copy++) path = `${wanted}~${copy}`;
    taken.add(foldCase(path));
    const old = parent?.exists === false ? undefined : statusAt(path, path === target);
    if (old?.ino && images.some(({ dev, ino }) => dev === old.dev && ino === old.ino)) {
      throw new Os9Error(`${path}: is the image that is being copied from; choose another folder`);
    }
    if (old) requireReplaceable(path, old, source, job.options.force ?? false);
    targets.set(source, { path, exists: old !== undefined });
  }
  return targets;
}

/** Only the user's own operand may be a link: a name from the image must not lead elsewhere. */
function statusAt(path: string, followLink: boolean): fs.Stats | undefined {
  const stat = followLink ? fs.statSync : fs.lstatSync;
  return onHostFile(path, () => stat(path, { throwIfNoEntry: false }));
}

function isPlainFile(path: string): boolean {
  return statusAt(path, false)?.isFile() ?? false;
}

function requireReplaceable(path: string, old: fs.Stats, source: Source, force: boolean): void {
  if (old.isSymbolicLink()) throw new Os9Error(`${path}: is a link, which is not written through`);
  if (old.isDirectory() !== source.isDirectory) {
    throw new Os9Error(
      `${path}: is ${old.isDirectory() ? 'a folder' : 'a file'}, unlike ${source.place}`,
    );
  }
  if (old.isFile() && !force) throw new Os9Error(`${path}: already exists; --force replaces it`);
}
