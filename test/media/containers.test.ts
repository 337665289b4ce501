import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { detect } from '../../src/media/detect.js';
import { peek } from '../../src/media/device.js';
import { identificationLayout } from '../../src/media/identification.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { withVolume } from '../../src/rbf/location.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { tool } from '../support/needs.js';
import { addFile, dump, filesIn, formOf, imageDisk, noise } from '../support/sample-images.js';
import { sampleFiles, sampleVolume } from '../support/sample-images.js';

const atari = sampleVolume({ preset: 'atari' });
const added = noise(5000, 7);

/** Changes the sector with an ID on cylinder 1, side 0, which lies inside the file `long`. */
const spoil = (id, change) => (track) =>
  track.cylinder === 1 && track.head === 0
    ? { ...track, sectors: track.sectors.flatMap((one) => (one.id === id ? change(one) : one)) }
    : track;

function expectReadsAndWrites(path, form = 'ImageDisk') {
  expect(formOf(path)).toBe(form);
  addFile(path, 'added', added);
  expect(filesIn(path)).toEqual({ ...sampleFiles, added });
}

it('reads and writes 1,024-byte sectors that are numbered from 0', () => {
  const raw = sampleVolume({ size: 80 * 2 * 10 * 1024, sectorSize: 1024 });
  expectReadsAndWrites(dump(imageDisk(raw, { sectorsPerTrack: 10, sectorSize: 1024, firstId: 0 })));
});

it('changes only the records of the sectors that were written', () => {
  const [raw, imd] = [dump(atari), dump(imageDisk(atari, {}))];
  for (const path of [raw, imd]) addFile(path, 'added', added);
  expect(readFileSync(imd).equals(imageDisk(readFileSync(raw), {}))).toBe(true);
});

it('leaves the file alone when a write fails', () => {
  const path = dump(imageDisk(atari, {}));
  const before = statSync(path);
  expect(() => addFile(path, 'huge', noise(700_000))).toThrow('disk full');
  expect(statSync(path)).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
});

it.each([
  ['filled', (track) => track],
  ['absent', () => undefined],
  ['unformatted', (track) => ({ ...track, sectors: [] })],
  ['of another format', (track) => ({ ...track, sectors: [{ id: 1, data: noise(128) }] })],
])("passes over a universal disk's cylinder 0 that is %s", (_, edit) => {
  const raw = Buffer.concat([Buffer.alloc(8192, 0xe5), sampleVolume({ preset: 'universal' })]);
  const bytes = imageDisk(raw, {}, (track) => (track.cylinder === 0 ? edit(track) : track));
  expectReadsAndWrites(dump(bytes), 'ImageDisk, cylinder 0 unused');
});

it('reads a file that crosses the end of a short track 0', () => {
  const volume = sampleVolume({ size: (2560 - 6) * 256 }, { note: sampleFiles.note });
  const path = dump(volume);
  for (const name of ['long', 'odd']) addFile(path, name, sampleFiles[name]);
  const bytes = readFileSync(path);
  // With 13 sectors on track 0, the first file's data lies across its end.
  const raw = Buffer.concat([bytes.subarray(0, 13 * 256), noise(768), bytes.subarray(13 * 256)]);
  const shorten = (track) =>
    track.cylinder + track.head === 0
      ? { ...track, sectors: track.sectors.filter(({ id }) => id <= 13) }
      : track;
  expectReadsAndWrites(dump(imageDisk(raw, {}, shorten)));
});

it('ignores what an older format left on side 1 of a single-sided disk', () => {
  const raw = sampleVolume({ preset: 'dragon' });
  expect(identificationLayout.read(raw).format & 1).toBe(0);
  const withBack = (track) => [
    track,
    { ...track, head: 1, sectors: track.sectors.map(({ id }) => ({ id, data: noise(256) })) },
  ];
  expectReadsAndWrites(dump(imageDisk(raw, { sides: 1, sectorsPerTrack: 18 }, withBack)));
});

it.each([
  ['is missing from the image', () => []],
  ['could not be read', (sector) => ({ ...sector, type: 0 })],
  ['had a data error', (sector) => ({ ...sector, type: 5 })],
])('names a sector that %s, and reads the files after it', (cause, change) => {
  withVolume(dump(imageDisk(atari, {}, spoil(16, change))), {}, (volume) => {
    expect(() => volume.readFile('long')).toThrow(`cylinder 1, side 0, sector 16 ${cause}`);
    expect(Buffer.from(volume.readFile('odd'))).toEqual(sampleFiles.odd);
  });
});

it('prefers the good copy of a sector that was found twice', () => {
  const twice = (sector) => [{ ...sector, type: 5, data: noise(256) }, sector];
  expect(filesIn(dump(imageDisk(atari, {}, spoil(3, twice))))).toEqual(sampleFiles);
});

it('reads a cut-off file, but does not write to it', () => {
  const path = dump(imageDisk(atari, {}).subarray(0, -100));
  expect(filesIn(path)).toEqual(sampleFiles);
  expect(() => addFile(path, 'added', added)).toThrow('the ImageDisk file is damaged from byte');
});

it('survives mutations', () => {
  const bytes = imageDisk(sampleVolume({}, {}).subarray(0, 6 * 4096), {});
  const property = fc.property(mutationsOf(bytes), (mutated) => {
    const found = unlessRefused(() => detect(new MemoryDevice(mutated, 'mutant', false), {}));
    return !found || peek(found.device, 0, 30_000).length > 0;
  });
  fc.assert(property, { numRuns: 150 });
});

it.skipIf(!tool('dsktrans'))('reads what dsktrans writes, which reads our changes', () => {
  const raw = dump(sampleVolume({ preset: 'pc720' }));
  const [imd, back] = ['disk.imd', 'back.img'].map((name) => join(dirname(raw), name));
  const convert = (from, to, ...paths) =>
    execFileSync('dsktrans', ['-itype', from, '-otype', to, '-format', 'ibm720', ...paths], {
      stdio: 'ignore',
    });
  convert('raw', 'imd', raw, imd);
  expectReadsAndWrites(imd);
  convert('imd', 'raw', imd, back);
  addFile(raw, 'added', added);
  expect(readFileSync(back).equals(readFileSync(raw))).toBe(true);
});

it.skipIf(!tool('imgtool')).each([
  ['coco_jvc_os9', 'JVC'],
  ['coco_vdk_os9', 'VDK'],
])('shares a %s image with imgtool', (format, form) => {
  const host = dump(sampleFiles.long);
  const [image, back] = ['disk', 'back'].map((name) => join(dirname(host), name));
  const imgtool = (verb, ...words) => execFileSync('imgtool', [verb, format, image, ...words]);
  imgtool('create', '--heads=2');
  imgtool('put', host, 'long');
  expect([formOf(image), filesIn(image)]).toEqual([form, { long: sampleFiles.long }]);
  addFile(image, 'added', added);
  writeFileSync(back, '');
  imgtool('get', 'added', back);
  expect(readFileSync(back)).toEqual(added);
});
