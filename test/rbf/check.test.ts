import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkVolume } from '../../src/rbf/check.js';
import { copyFrom } from '../../src/rbf/copy.js';
import { encodeDescriptor } from '../../src/rbf/descriptor.js';
import { encodeEntry } from '../../src/rbf/directory.js';
import { repairVolume } from '../../src/rbf/repair.js';
import { scratch } from '../support/cli.js';
import { newVolume, noise, reopen, sha256, treeOf } from './support.js';

function stocked() {
  const volume = newVolume({ size: 2200 * 256 });
  volume.makeDirectory('A/SUB', { parents: true });
  volume.writeFile('A/one', noise(1024, 1));
  volume.writeFile('A/SUB/two', noise(1024, 2));
  volume.writeFile('long', noise(2050 * 256, 3));
  return volume;
}

/** Damage done behind the volume's back. */
function vandal(volume) {
  const { bytes } = volume.device;
  const sectorOf = (path) => volume.stat(path).sector;
  return {
    sectorOf,
    segmentsOf: (path) => volume.stat(path).segments,
    descriptor(path, fields) {
      const sector = sectorOf(path);
      const encoded = encodeDescriptor({ ...volume.disk.readDescriptor(sector), ...fields });
      bytes.fill(0, sector * 256, (sector + 1) * 256).set(encoded, sector * 256);
    },
    entry(directory, slot, name, sector) {
      const { segments, size } = volume.stat(directory);
      bytes.set(encodeEntry(name, sector), segments[0].sector * 256 + slot * 32);
      this.descriptor(directory, { size: Math.max(size, (slot + 1) * 32) });
    },
    flipBit: (sector) => (bytes[256 + (sector >> 3)] ^= 0x80 >> (sector & 7)),
    boot: (sector, size) => volume.setBoot({ sector, size }),
    blank: (path) => bytes.fill(0, sectorOf(path) * 256, (sectorOf(path) + 1) * 256),
  };
}

function damaged(harm) {
  const volume = stocked();
  harm(vandal(volume));
  return reopen(volume);
}

const kinds = ({ findings }) => findings.map(({ kind }) => kind);
const sound = treeOf(stocked());

describe('a repair that loses nothing', () => {
  it.each([
    ['leak', (harm) => harm.flipBit(2150)],
    ['unallocated', (harm) => harm.flipBit(harm.sectorOf('A/one') + 1)],
    ['unallocated', (harm) => harm.flipBit(0)],
    ['loop', (harm) => harm.entry('A/SUB', 3, 'up', harm.sectorOf('A'))],
    ['dots', (harm) => harm.entry('A/SUB', 0, '..', harm.sectorOf(''))],
    ['dots', (harm) => harm.entry('A', 1, '.', 99)],
    ['dots', (harm) => harm.entry('A', 1, '', 0)],
    ['size', (harm) => harm.descriptor('A/one', { size: 5000 })],
    ['size', (harm) => harm.descriptor('A', { size: 2 ** 31 })],
    ['too-many-links', (harm) => harm.descriptor('A/one', { links: 3 })],
    ['boot', (harm) => harm.boot(2150, 100)],
    ['boot', (harm) => harm.boot(9999, 0)],
    ['boot', (harm) => harm.boot(harm.sectorOf('long') + 5, 100)],
    ['boot', (harm) => harm.boot(harm.sectorOf('A/one') + 1, 5000)],
    ['boot', (harm) => harm.boot(harm.sectorOf('A'), 0)],
    [
      'bitmap-crossing',
      (harm) =>
        harm.descriptor('long', { segments: [{ sector: harm.sectorOf('long') + 1, count: 2050 }] }),
    ],
  ])('%s (%#)', (kind, harm) => {
    const volume = damaged(harm);
    expect(kinds(checkVolume(volume))).toEqual([kind]);
    const report = repairVolume(volume);
    expect(report.repairs.map((repair) => repair.kind)).toEqual([kind]);
    expect(checkVolume(reopen(volume)).findings).toEqual([]);
    expect(treeOf(reopen(volume))).toEqual(sound);
    expect(volume.freeSpace()).toEqual(stocked().freeSpace());
  });
});

it('gives a cross-linked file its own copy', () => {
  const volume = damaged((harm) =>
    harm.descriptor('A/one', { segments: harm.segmentsOf('A/SUB/two') }),
  );
  expect(checkVolume(volume).findings[0].message).toBe('/A/one: shares sector 36 with /A/SUB/two');
  expect(repairVolume(volume).findings).toEqual([]);
  volume.delete('A/SUB/two');
  volume.writeFile('other', noise(3000, 9));
  expect(treeOf(volume)['A/one']).toBe(sound['A/SUB/two']);
});

it('moves a file out of a directory that it overlaps, and leaves the directory alone', () => {
  const volume = damaged((harm) =>
    harm.descriptor('long', { segments: harm.segmentsOf(''), size: 64 }),
  );
  expect(repairVolume(volume).findings).toEqual([]);
  expect(treeOf(volume)).toEqual({ ...sound, long: expect.any(String) });
});

it('counts the names of a file, so that deleting one keeps the other', () => {
  const volume = damaged((harm) => harm.entry('A', 4, 'alias', harm.sectorOf('A/one')));
  expect(kinds(checkVolume(volume))).toEqual(['too-few-links']);
  repairVolume(volume);
  volume.delete('A/alias');
  expect(checkVolume(volume).findings).toEqual([]);
  expect(treeOf(volume)).toEqual(sound);
});

it('renames a file that another of the same name hides', () => {
  const volume = damaged((harm) => harm.entry('A', 3, 'sub', harm.sectorOf('A/one')));
  expect(repairVolume(volume).repairs).toMatchObject([{ kind: 'duplicate-name' }]);
  expect(treeOf(volume)['A/sub_2']).toBe(sound['A/one']);
});

it('closes the bitmap past the end of the disk', () => {
  const volume = newVolume({ size: 101 * 256 });
  vandal(volume).flipBit(102);
  expect(repairVolume(reopen(volume))).toMatchObject({
    repairs: [{ kind: 'bitmap-end' }],
    findings: [],
  });
});

it.each([
  ['out-of-range', (harm) => harm.descriptor('A/SUB', { segments: [{ sector: 5000, count: 8 }] })],
  ['out-of-range', (harm) => harm.entry('A', 2, 'SUB', 5000)],
  ['unreadable', (harm) => harm.blank('A/SUB')],
])('leaves %s, and the leaks that may be lost files, until told to discard (%#)', (kind, harm) => {
  const volume = damaged(harm);
  const before = sha256(volume.device.bytes);
  expect(kinds(repairVolume(volume))).toEqual([kind, 'leak', 'leak']);
  expect(sha256(volume.device.bytes)).toBe(before);
  expect(repairVolume(volume, { discard: true }).findings).toEqual([]);
  expect(Object.keys(treeOf(volume))).toEqual(['A', 'A/one', 'long']);
});

it('does not write a bitmap that LSN 0 places over the root', () => {
  const original = stocked();
  original.device.bytes[4] = 42;
  const volume = reopen(original);
  expect(kinds(repairVolume(volume, { discard: true }))).toContain('geometry');
  expect(sha256(volume.device.bytes)).toBe(sha256(original.device.bytes));
});

it('refuses to write to a damaged volume, and names the cure', () => {
  const volume = damaged((harm) => harm.flipBit(harm.sectorOf('A/one')));
  const before = sha256(volume.device.bytes);
  expect(() => volume.create('new')).toThrow(/damaged.*\/A\/one.*dcheck --repair disk/);
  expect(sha256(volume.device.bytes)).toBe(before);
  repairVolume(volume);
  expect(volume.create('new').size).toBe(0);
});

it('calls a volume with only a leak intact, and writes to it', () => {
  const volume = damaged((harm) => harm.flipBit(2150));
  expect(checkVolume(volume).intact).toBe(true);
  expect(volume.create('new').size).toBe(0);
});

it('tells an image that ends after its last file from one that is cut off', () => {
  expect(checkVolume(reopen(stocked(), 2100 * 256)).findings).toEqual([]);
  expect(checkVolume(reopen(stocked(), 2000 * 256)).findings).toMatchObject([
    { kind: 'unreadable', path: '/long' },
  ]);
});

it("does not free a CoCo's boot track", () => {
  const volume = newVolume({ preset: 'coco40' });
  volume.transaction(() => volume.disk.bitmap.take({ first: 1224, count: 18 }));
  expect(kinds(checkVolume(volume))).toEqual(['leak']);
  volume.device.write(1224 * 256, Buffer.from('OS'));
  expect(repairVolume(volume)).toMatchObject({ repairs: [], findings: [] });
});

describe('a directory sector that a dump has as zeros', () => {
  /** Sector `index` of a directory with 20 files and, in its second sector, a directory. */
  function wiped(index) {
    const volume = newVolume();
    volume.makeDirectory('A');
    for (let number = 0; number < 20; number++) {
      if (number === 8) volume.makeDirectory('A/SUB');
      volume.writeFile(number === 8 ? 'A/SUB/f' : `A/f${number}`, noise(700, number));
    }
    const [files, lost] = [hashesIn(volume), volume.stat(index ? 'A/f7' : 'A/f0').sector];
    const start = (volume.stat('A').segments[0].sector + index) * 256;
    volume.device.bytes.fill(0, start, start + 256);
    return { volume: reopen(volume), files, lost };
  }
  const hashesIn = (volume) =>
    Object.values(treeOf(volume))
      .filter((hash) => hash !== 'directory')
      .sort();

  it.each([0, 1])('is a fault, and the repair keeps every file (sector %i)', (index) => {
    const { volume, files, lost } = wiped(index);
    expect(checkVolume(volume).intact).toBe(false);
    expect(repairVolume(volume).findings).toEqual([]);
    expect(hashesIn(volume)).toEqual(files);
    expect(volume.stat(`LOST.FOUND/sector${lost}`).size).toBe(700);
  });

  it('does not keep its files out of a copy', () => {
    const [{ volume, lost }, folder] = [wiped(1), scratch()];
    expect(copyFrom(volume, '', folder, { recursive: true })).toMatchObject({
      files: 20,
      losses: [expect.stringContaining('LOST.FOUND')],
    });
    const bytes = readFileSync(join(folder, `LOST.FOUND/sector${lost}`));
    expect(sha256(bytes)).toBe(sha256(noise(700, 7)));
  });
});

it.each([0, 3, 256])(
  'writes to an image that ends in mid-sector, after %i bytes of a file',
  (size) => {
    const whole = newVolume({ sectorSize: 512 });
    const { sector } = whole.writeFile('last', noise(size));
    const volume = reopen(whole, (sector + Math.sign(size)) * 512 + 256);
    expect(checkVolume(volume).findings).toEqual([]);
    volume.open('last').write(size, noise(9));
    expect([...volume.readFile('last')]).toEqual([...noise(size), ...noise(9)]);
  },
);

it('misses the bytes of a file in the half of a sector that is cut off', () => {
  const whole = newVolume({ sectorSize: 512 });
  const { sector } = whole.writeFile('last', noise(257));
  expect(kinds(checkVolume(reopen(whole, (sector + 1) * 512 + 256)))).toEqual(['unreadable']);
});
