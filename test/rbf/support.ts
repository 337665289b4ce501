import { createHash } from 'node:crypto';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formattedSize, formatVolume } from '../../src/rbf/format.js';

export const clock = () => new Date('2001-02-03T12:34:00Z');

/** An empty volume in memory; `volume.device.bytes` is its image. */
export function newVolume(options = {}) {
  const all = { clock, ...('preset' in options ? {} : { size: 256 * 1024 }), ...options };
  return formatVolume(new MemoryDevice(new Uint8Array(formattedSize(all)), 'disk'), all);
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
