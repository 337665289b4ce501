import { Os9Error } from '../os9/error.js';
import { counted, foldCase } from '../os9/text.js';
import { defaultAttributes, parseAttributes } from './attributes.js';
import { forEachChunk } from './content.js';
import { converted, type CopyJob } from './copy-job.js';
import type { FileStatus } from './descriptor.js';
import { joinPath, longestName, nameFault, splitPath } from './names.js';
import { placeOf } from './paths.js';
import type { Source } from './source.js';
import { toOs9Text } from './text.js';
import type { Volume, WriteOptions } from './volume.js';

/** Copies in one transaction: into the directory `target` if there is one, else to that name. */
export function copyIn(job: CopyJob, sources: Source[], volume: Volume, target: string): void {
  const paths = planPaths(sources, volume, splitPath(target).join('/'));
  volume.transaction(() => {
    const made = new Map<Source, string>();
    for (const [source, path] of paths) {
      const old = source.parent && made.has(source.parent) ? undefined : volume.find(path);
      if (old && old.isDirectory !== source.isDirectory) {
        const kind = old.isDirectory ? 'a directory' : 'a file';
        throw new Os9Error(
          `${placeOf(volume.disk, path)}: is ${kind}, unlike ${source.place}`,
          'E$CEF',
        );
      }
      if (!source.isDirectory) copyFile(job, source, volume, path, old);
      else if (!old) {
        volume.makeDirectory(path, { ...source.metadata, owner: ownerFor(job, source) });
        made.set(source, path);
        job.report.directories++;
      }
    }
    // Filling a directory has changed its date.
    for (const [{ metadata }, path] of made)
      volume.setMetadata(path, { modified: metadata.modified });
  }, job.options.onProgress);
}

function copyFile(
  job: CopyJob,
  source: Source,
  volume: Volume,
  path: string,
  old?: FileStatus,
): void {
  const { force, text } = job.options;
  if (old && !force) {
    throw new Os9Error(
      `${placeOf(volume.disk, path)}: already exists; --force replaces it`,
      'E$CEF',
    );
  }
  const options = writeOptions(job, source, old);
  job.copyFile(source, (content, suffix) => {
    // Damage in a source image must show now, and not in the middle of the commit.
    if (source.salvage) forEachChunk(content, () => {});
    const target = suffix ? withSuffix(path, suffix, volume.is6809) : path;
    volume.writeFile(target, text ? converted(content, toOs9Text) : content, options);
  });
}

/** A host file has no owner or attributes to speak of, so it keeps those of one it replaces. */
function writeOptions(job: CopyJob, source: Source, old?: FileStatus): WriteOptions {
  const { attributes: own = defaultAttributes.file, owner, modified, created } = source.metadata;
  const kept = old && !owner ? old.attributes | (own & ~defaultAttributes.file) : own;
  const { attributes, force } = job.options;
  return {
    attributes: attributes === undefined ? kept : parseAttributes(attributes, kept),
    owner: ownerFor(job, source) ?? old?.owner,
    modified,
    created,
    replace: force,
  };
}

/** Shortens the last name as far as it must to take the suffix. */
function withSuffix(path: string, suffix: string, is6809: boolean): string {
  return path.slice(0, path.lastIndexOf('/') + 1 + longestName(is6809) - suffix.length) + suffix;
}

function ownerFor(job: CopyJob, source: Source) {
  return job.options.owner ?? source.metadata.owner;
}

/** Where each source goes. Refuses names that RBF cannot hold, or cannot tell apart. */
function planPaths(sources: Source[], volume: Volume, target: string): Map<Source, string> {
  const { is6809 } = volume;
  const isDirectory = volume.find(target)?.isDirectory;
  const paths = new Map<Source, string>();
  const taken = new Map<string, Source>();
  const faults: string[] = [];
  for (const source of sources) {
    const { parent, name, place } = source;
    const directory = parent ? paths.get(parent) : isDirectory && name ? target : undefined;
    const path = directory === undefined ? target : joinPath(directory, name);
    const fault = directory === undefined ? undefined : nameFault(name, is6809);
    const twin = taken.get(foldCase(path));
    if (fault) faults.push(`${place}: ${fault}`);
    else if (twin && !(twin.isDirectory && source.isDirectory && twin.name === name)) {
      const why = twin.name === name ? '' : '; RBF ignores letter case';
      faults.push(`${place}: would have the same name as ${twin.place}${why}`);
    }
    taken.set(foldCase(path), source);
    paths.set(source, path);
  }
  if (faults.length === 0) return paths;
  const more = faults.length > 1 ? ` (and ${counted(faults.length - 1, 'more name')})` : '';
  throw new Os9Error(`${faults[0]}${more}`, 'E$BPNam');
}
