import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onHostFile, Os9Error } from '../os9/error.js';
import { copyIn } from './copy-in.js';
import { CopyJob, type CopyOptions, type CopyReport } from './copy-job.js';
import { copyOut } from './copy-out.js';
import { hostSources } from './host-sources.js';
import { isWithin } from './links.js';
import {
  expandWildcards,
  openVolume,
  parseLocation,
  refuseBareImage,
  withVolumes,
  type OpenOptions,
} from './location.js';
import { hasWildcard, matchesWildcard, splitPath } from './names.js';
import type { Source } from './source.js';
import { volumeSources } from './volume-sources.js';
import type { Volume } from './volume.js';

/**
 * Copies as `cp` does: into, out of or between images. Options that say how a volume lies in its
 * file apply to the sources, or to the target if no source is an image.
 */
export function copy(
  sourceTexts: string[],
  targetText: string,
  options: CopyOptions & OpenOptions = {},
): CopyReport {
  const [from, to] = [sourceTexts.map(parseLocation), parseLocation(targetText)];
  const images = from.flatMap(({ image }) =>
    image === undefined ? [] : { ...options, path: image },
  );
  if (to.image === undefined) requireHostTarget(from.find(({ image }) => !image)?.path, to.path);
  else {
    const { onNote, clock } = options;
    images.push({
      ...(images.length > 0 ? { onNote, clock } : options),
      path: to.image,
      write: true,
    });
  }
  return withVolumes(images, (volumeOf) => {
    const job = new CopyJob(
      options,
      images.map(({ path }) => path),
    );
    const target = to.image === undefined ? undefined : volumeOf(to.image);
    const sources = from.flatMap(({ image, path }) => {
      if (image === undefined) return fromHost(job, path, to.image);
      const volume = volumeOf(image);
      return fromVolume(job, volume, path, volume === target ? to.path : undefined);
    });
    if (target) toVolume(job, sources, target, to.path);
    else toHost(job, sources, to.path);
    return job.report;
  });
}

/** Copies from any location to `path` of an open volume, or into it if it is a directory. */
export function copyInto(
  volume: Volume,
  location: string,
  path: string,
  options: CopyOptions = {},
): CopyReport {
  const job = new CopyJob(options);
  const from = parseLocation(location);
  volume.transaction(() => {
    const source = from.image === undefined ? undefined : openVolume(from.image);
    // The files are read at the commit, which may be that of an outer transaction.
    if (source) volume.disk.changes.cleanUps.push(() => source.close());
    const sources = source ? fromVolume(job, source, from.path) : fromHost(job, from.path);
    toVolume(job, sources, volume, path);
  }, options.onProgress);
  return job.report;
}

/** Copies a file or directory of an open volume to `hostPath`, or into it if it is a folder. */
export function copyFrom(
  volume: Volume,
  path: string,
  hostPath: string,
  options: CopyOptions = {},
): CopyReport {
  const job = new CopyJob(options, [volume.device.name]);
  toHost(job, fromVolume(job, volume, path), hostPath);
  return job.report;
}

function requireHostTarget(hostSource: string | undefined, target: string): void {
  refuseBareImage(target, 'copy');
  if (hostSource === undefined) return;
  const cure = `a path in an image has a comma, as in "disk.img,CMDS" or "disk.img,"`;
  throw new Os9Error(`neither ${hostSource} nor ${target} is in an image; ${cure}`);
}

function fromHost(job: CopyJob, pattern: string, image?: string): Source[] {
  const { recursive = false } = job.options;
  return expandOnHost(pattern).flatMap((path) => hostSources(path, recursive, image));
}

/** Wildcards in the last name, for the shells that do not expand them. */
function expandOnHost(pattern: string): string[] {
  if (!hasWildcard(basename(pattern)) || fs.existsSync(pattern)) return [pattern];
  const folder = dirname(pattern);
  const names = onHostFile(folder, () => fs.readdirSync(folder)).sort();
  const matches = names.filter((name) => matchesWildcard(basename(pattern), name));
  if (matches.length === 0) throw new Os9Error(`${pattern}: nothing matches`);
  return matches.map((name) => join(folder, name));
}

/** `target` is where the copy goes, if that is on the same volume. */
function fromVolume(job: CopyJob, volume: Volume, pattern: string, target?: string): Source[] {
  const { recursive = false } = job.options;
  return expandWildcards(volume, pattern).flatMap((path) => {
    if (target !== undefined) requireOutside(volume, path, target);
    return volumeSources(volume, path, recursive, (fault) => {
      if (!recursive) throw fault;
      job.report.losses.push(fault.message);
    });
  });
}

function requireOutside(volume: Volume, path: string, target: string): void {
  const source = volume.open(path);
  const nearest = volume.find(target) ?? volume.find(splitPath(target).slice(0, -1).join('/'));
  const isInside = nearest?.isDirectory && isWithin(volume.disk, nearest.sector, source.sector);
  if (isInside || nearest?.sector === source.sector) {
    throw new Os9Error(`${source.name}: cannot be copied into or onto itself`, 'E$BPNam');
  }
}

function toVolume(job: CopyJob, sources: Source[], volume: Volume, path: string): void {
  if (!volume.find(path)?.isDirectory) requireOneName(sources, `${volume.device.name},${path}`);
  copyIn(job, sources, volume, path);
}

function toHost(job: CopyJob, sources: Source[], path: string): void {
  if (job.options.attributes !== undefined || job.options.owner) {
    throw new Os9Error(`${path}: attributes and an owner can only be given to files in an image`);
  }
  const status = onHostFile(path, () => fs.statSync(path, { throwIfNoEntry: false }));
  if (!status?.isDirectory()) requireOneName(sources, path);
  copyOut(job, sources, path, status?.isDirectory() ?? false);
}

/** A target that is no directory is the new name of one source. */
function requireOneName(sources: Source[], target: string): void {
  const tops = sources.filter(({ parent }) => !parent);
  if (tops.length > 1 || (/[/\\]$/.test(target) && tops.at(0)?.isDirectory === false)) {
    throw new Os9Error(`${target}: is not an existing directory to copy into`, 'E$PNNF');
  }
}
