// Volumes with known files, and the forms in which dumps hold them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formattedSize, formatVolume } from '../../src/rbf/format.js';
import { withVolume } from '../../src/rbf/location.js';
import { scratch } from './cli.js';

// vitest's own comparison of buffers goes byte by byte, which is slow.
expect.addEqualityTesters([
  (one, other) => (Buffer.isBuffer(one) && Buffer.isBuffer(other) ? one.equals(other) : undefined),
]);

/** Bytes in which no two sectors are alike. */
export function noise(length, seed = 1) {
  let state = seed;
  return Buffer.alloc(length).map(() => (state = Math.imul(state, 1664525) + 1013904223) >>> 24);
}

export const sampleFiles = {
  long: noise(20_001),
  note: Buffer.from('hello\r'),
  odd: noise(777, 2),
};

/** A raw volume that holds `files`. */
export function sampleVolume(options = {}, files = sampleFiles) {
  const settings = { clock: () => new Date('1995-06-01'), ...options };
  if (!settings.preset) settings.size ??= 256 * 1024;
  const bytes = Buffer.alloc(formattedSize(settings));
  const volume = formatVolume(new MemoryDevice(bytes), settings);
  for (const [name, content] of Object.entries(files)) volume.writeFile(name, content);
  return bytes;
}

/** The path of a new file that holds `parts`, one after the other. */
export function dump(...parts) {
  const path = join(scratch(), 'dump');
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

/** The files in the root of an image, by name. */
export function filesIn(path, options = {}) {
  return withVolume(path, options, (volume) =>
    Object.fromEntries(volume.list().map(({ name }) => [name, Buffer.from(volume.readFile(name))])),
  );
}

export function formOf(path, options = {}) {
  return withVolume(path, options, (volume) => volume.device.form.join(', '));
}

export function addFile(path, name, content, options = {}) {
  const clock = () => new Date('1996-07-02');
  withVolume(path, { clock, ...options, write: true }, (volume) => volume.writeFile(name, content));
}

export function cut(bytes, size) {
  const length = Math.ceil(bytes.length / size);
  return Array.from({ length }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
}

/**
 * An ImageDisk file of a raw floppy, interleaved. `edit` may change or drop each track, given as
 * `{cylinder, head, sectors: [{id, type, data}]}`.
 */
export function imageDisk(raw, geometry, edit = (track) => track) {
  const { sides = 2, sectorsPerTrack = 16, sectorSize = 256, firstId = 1 } = geometry;
  const tracks = cut(raw, sectorsPerTrack * sectorSize).map((bytes, number) => {
    const sectors = cut(bytes, sectorSize).map((data, index) => ({ id: firstId + index, data }));
    sectors.sort((one, other) => (one.id % 3) - (other.id % 3));
    return edit({ cylinder: Math.floor(number / sides), head: number % sides, sectors });
  });
  const header = Buffer.from('IMD 1.18: 01/06/1995 12:00:00\r\nA sample\r\n\x1a');
  return Buffer.concat([header, ...tracks.flat().filter(Boolean).flatMap(imageDiskTrack)]);
}

function imageDiskTrack({ cylinder, head, sectors }) {
  const sizeCode = Math.log2((sectors[0]?.data.length ?? 128) / 128);
  const records = sectors.flatMap(({ data, type = data.every((b) => b === data[0]) ? 2 : 1 }) => [
    Buffer.of(type),
    data.subarray(0, type === 0 ? 0 : type % 2 === 0 ? 1 : data.length),
  ]);
  const ids = sectors.map(({ id }) => id);
  return [Buffer.of(5, cylinder, head, sectors.length, sizeCode, ...ids), ...records];
}
