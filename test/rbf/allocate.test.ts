import { expect, it } from 'vitest';
import { checkVolume } from '../../src/rbf/check.js';
import { errorOf, fragment, newVolume, noise, reopen, segmentsOf, sha256 } from './support.js';

it.each([
  [0, 3],
  [768, 3],
  [769, 7],
  [1792, 7],
])('starts %i bytes in the cluster of the descriptor', (size, count) => {
  const volume = newVolume({ clusterSize: 4 });
  const { sector } = volume.writeFile('file', noise(size));
  expect(segmentsOf(volume, 'file')).toEqual([[sector + 1, count]]);
});

it.each([
  [256, 1],
  [256, 2],
  [512, 1],
])(
  'splits a segment where a bitmap sector of %i bytes ends, with clusters of %i',
  (sectorSize, clusterSize) => {
    const span = sectorSize * 8 * clusterSize;
    const volume = newVolume({ size: (span + 100) * sectorSize, sectorSize, clusterSize });
    volume.writeFile('file', new Uint8Array(span * sectorSize));
    const [[sector, count], second] = segmentsOf(volume, 'file');
    expect([sector + count, second[0]]).toEqual([span, span]);
  },
);

it('keeps a segment within 16 bits and on cluster boundaries', () => {
  const volume = newVolume({ size: 20 * 1024 ** 2, clusterSize: 64 });
  volume.create('file').reserve(70_000 * 256);
  expect(segmentsOf(volume, 'file')).toEqual([
    [65, 65535],
    [65600, 4480],
  ]);
});

it('takes the lowest run that fits, and on a nearly full disk the largest first', () => {
  const volume = newVolume({ size: 60 * 256 });
  const sizes = { a: 3, b: 0, c: 9, d: 0, e: 5, f: 26 };
  for (const [name, sectors] of Object.entries(sizes)) volume.writeFile(name, noise(sectors * 256));
  for (const name of 'ace') volume.delete(name);
  expect(volume.writeFile('fits', noise(5 * 256)).sector).toBe(16);
  volume.delete('fits');
  volume.writeFile('split', noise(13 * 256));
  expect(segmentsOf(volume, 'split')).toEqual([
    [16, 10],
    [12, 3],
  ]);
});

it('holds 48 segments in a 256-byte descriptor, and refuses one more without a trace', () => {
  const volume = newVolume();
  fragment(volume, 256);
  const before = sha256(volume.device.bytes);
  expect(errorOf(() => volume.writeFile('file', noise(100 * 256)))).toBe('E$SLF');
  expect(errorOf(() => volume.writeFile('file', noise(2000), { contiguous: true }))).toBe('E$Full');
  expect(sha256(volume.device.bytes)).toBe(before);
  volume.writeFile('file', noise(96 * 256));
  expect(segmentsOf(volume, 'file')).toHaveLength(48);
  expect(sha256(reopen(volume).readFile('file'))).toBe(sha256(noise(96 * 256)));
});

it('keeps two files that grow in turn within their segment lists, and trims them', () => {
  const volume = newVolume({ size: 2 * 1024 ** 2 });
  const free = volume.freeSpace().freeSectors;
  const files = [volume.create('one'), volume.create('two')];
  for (let index = 0; index < 500; index++)
    files[index % 2].write(files[index % 2].size, noise(2048));
  for (const file of files) file.trim();
  expect(free - volume.freeSpace().freeSectors).toBe(2 + 500 * 8);
});

it('holds 10,000 files in one directory', () => {
  const volume = newVolume({ size: 4 * 1024 ** 2 });
  volume.transaction(() => {
    for (let index = 0; index < 10_000; index++) volume.create(`file${index}`);
  });
  expect(checkVolume(reopen(volume))).toMatchObject({ files: 10_000, findings: [] });
});

it('formats 65,000 sectors, fills them and finds them intact', () => {
  const volume = newVolume({ size: 65_000 * 256 });
  const data = noise(1024 ** 2);
  for (let size = data.length, index = 0; volume.freeSpace().freeSectors > 0; index++) {
    if (errorOf(() => volume.writeFile(`f${index}`, data.subarray(0, size)))) size >>= 1;
  }
  const filled = reopen(volume);
  expect(checkVolume(filled).findings).toEqual([]);
  for (const { path, size } of filled.list()) {
    expect(Buffer.compare(filled.readFile(path), data.subarray(0, size))).toBe(0);
  }
});

it('grows the root of a nearly full floppy by the one sector that is left', () => {
  const volume = newVolume({ preset: 'coco' });
  for (let index = 0; index < 61; index++) volume.create(`f${index}`);
  volume.writeFile('big', noise((volume.freeSpace().freeSectors - 3) * 256));
  volume.create('last');
  expect(volume.freeSpace().freeSectors).toBe(0);
  expect(checkVolume(reopen(volume))).toMatchObject({ files: 63, findings: [] });
});
