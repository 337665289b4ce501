import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formattedSize, formatVolume } from '../../src/rbf/format.js';
import { Volume } from '../../src/rbf/volume.js';
import { projectRoot, scratch } from '../support/cli.js';

export const clock = () => new Date('2001-02-03T12:34:00Z');

/** An empty volume in memory; `volume.device.bytes` is its image. */
export function newVolume(options = {}) {
  const all = { clock, ...('preset' in options ? {} : { size: 256 * 1024 }), ...options };
  return formatVolume(new MemoryDevice(new Uint8Array(formattedSize(all)), 'disk'), all);
}

/** The same image, with nothing cached; or its first `length` bytes. */
export function reopen(volume, length = undefined) {
  return new Volume(new MemoryDevice(volume.device.bytes.slice(0, length), 'disk'), { clock });
}

/** Saves a volume as `disk.img` in a new folder, and returns that path. */
export function saved(volume, length = undefined) {
  const path = join(scratch(), 'disk.img');
  writeFileSync(path, volume.device.bytes.subarray(0, length));
  return path;
}

export const fixturePath = (name) => join(projectRoot, `fixtures/images/${name}.img.gz`);

/** A volume that OS-9 wrote, in memory, and what OS-9 says about it. */
export function fixtureVolume(name) {
  const bytes = new Uint8Array(gunzipSync(readFileSync(fixturePath(name))));
  const facts = JSON.parse(readFileSync(fixturePath(name).replace('.img.gz', '.json'), 'utf8'));
  return { volume: new Volume(new MemoryDevice(bytes, name), { clock }), facts };
}

export const segmentsOf = (volume, path) =>
  volume.stat(path).segments.map(({ sector, count }) => [sector, count]);

/** Fills the volume with files of `size` bytes, and deletes every other one. */
export function fragment(volume, size) {
  volume.makeDirectory('FILL');
  let count = 0;
  volume.transaction(() => {
    while (!errorOf(() => volume.writeFile(`FILL/f${count}`, noise(size, count)))) count++;
  });
  for (let index = 0; index < count; index += 2) volume.delete(`FILL/f${index}`);
}

/** Bytes that differ with the seed, and in which no two sectors are alike. */
export function noise(length, seed = 1) {
  return new Uint8Array(
    createHash('shake128', { outputLength: length }).update(String(seed)).digest(),
  );
}

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Every path of a volume, with the hash of a file or "directory". */
export function treeOf(volume) {
  return Object.fromEntries(
    [...volume.walk()].map(({ path, isDirectory }) => [
      path,
      isDirectory ? 'directory' : sha256(volume.readFile(path)),
    ]),
  );
}

/** The OS-9 name of the error that `work` throws. */
export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error.code ?? error.message;
  }
}
