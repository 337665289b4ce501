import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { options68k } from '../../src/os9/device-options.js';
import { checkVolume } from '../../src/rbf/check.js';
import { formatImage, formattedSize } from '../../src/rbf/format.js';
import { presetNames } from '../../src/rbf/presets.js';
import { scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';
import { fixtureVolume, newVolume, noise, saved, segmentsOf, sha256 } from './support.js';

// What Microware's format makes.
it.each([
  [4096, 256, 1, 512, 3, [4, 8], 4084],
  [2048, 512, 1, 256, 2, [3, 8], 2037],
  [1024, 1024, 1, 128, 2, [3, 8], 1013],
  [4096, 256, 4, 128, 2, [3, 9], 4084],
  [2003, 512, 4, 63, 2, [3, 9], 1988],
  [4096, 256, 16, 32, 2, [3, 13], 4080],
])(
  'lays out %i sectors of %i bytes in clusters of %i as OS-9 does',
  (totalSectors, sectorSize, clusterSize, bitmapBytes, rootSector, segment, freeSectors) => {
    const volume = newVolume({ size: totalSectors * sectorSize, sectorSize, clusterSize });
    expect(volume.identification).toMatchObject({ totalSectors, bitmapBytes, rootSector });
    expect(segmentsOf(volume, '')).toEqual([segment]);
    expect(volume.freeSpace().freeSectors).toBe(freeSectors);
    expect(volume.stat('')).toMatchObject({ attributes: 0xbf, links: 2, size: 64 });
  },
);

it('writes the LSN 0 that OS-9 wrote for the same disk', () => {
  const real = fixtureVolume('cluster4').volume.identification;
  const ours = newVolume({ size: 4003 * 256, clusterSize: 4, name: 'Cluster4' }).identification;
  const { diskId, options, bootSector, bootSize } = real;
  expect({ ...ours, diskId, options, bootSector, bootSize }).toEqual(real);
});

it("leaves a 68K hard disk's shape out of its options, as OS-9 does", () => {
  const shapeOf = ({ identification }) => ({
    ...options68k.read(identification.options),
    noVerify: 0,
  });
  expect(shapeOf(newVolume({ sectorSize: 512 }))).toEqual(shapeOf(fixtureVolume('hard512').volume));
});

it('says in the options of a universal disk that it starts at cylinder 1, sector 1', () => {
  const { options } = newVolume({ preset: 'universal' }).identification;
  expect(options68k.read(options)).toMatchObject({ cylinders: 79, firstTrack: 1, firstSector: 1 });
});

it.each(presetNames)('makes a sound %s floppy', (preset) => {
  const volume = newVolume({ preset });
  expect(checkVolume(volume).findings).toEqual([]);
  expect(volume.is6809).toBe(/coco|dragon/.test(preset));
});

it.each([
  ['universal', 647168],
  ['atari', 655360],
  ['coco', 161280],
  ['dragon', 184320],
])('gives %s its usual size', (preset, size) => expect(formattedSize({ preset })).toBe(size));

it.each([
  [400_000 * 256, 256, 1],
  [600_000 * 256, 256, 2],
  [4 * 1024 ** 3, 256, 64],
  [512 * 1024 ** 3, 32768, 64],
])(
  'chooses sector and cluster sizes for %i bytes, in a sparse file',
  (size, sectorSize, clusterSize) => {
    const path = join(scratch(), 'big.img');
    formatImage(path, { size }, (volume) => {
      expect(volume.identification).toMatchObject({ sectorSize, clusterSize });
      expect(checkVolume(volume).findings).toEqual([]);
    });
    expect(statSync(path).blocks * 512).toBeLessThan(1024 ** 2);
  },
);

it.each([
  [{}, 'needs a size'],
  [{ size: 1000 }, 'too small'],
  [{ size: 513 * 1024 ** 3 }, 'largest RBF volume is 512 GiB'],
  [{ size: 2 ** 20, sectorSize: 300 }, 'power of 2 from 256 to 32768'],
  [{ size: 2 ** 33, sectorSize: 256 }, 'power of 2 from 512'],
  [{ size: 2 ** 28, clusterSize: 1 }, 'power of 2 from 4'],
  [{ size: 2 ** 20, clusterSize: 0 }, 'power of 2 from 1'],
  [{ size: 2 ** 20, name: 'Grüße' }, 'ASCII'],
  [{ size: 2 ** 20, preset: 'coco' }, 'sets the size'],
])('refuses %j', (options, message) => expect(() => formattedSize(options)).toThrow(message));

it.skipIf(!tool('imgtool')).each(['coco', 'coco40', 'coco80', 'dragon'])(
  'imgtool lists and extracts a %s disk',
  (preset) => {
    const volume = newVolume({ preset });
    volume.makeDirectory('CMDS');
    volume.writeFile('CMDS/twenty_eight_letters_in_name', noise(70_000));
    const image = saved(volume);
    const imgtool = (command, ...words) =>
      execFileSync(tool('imgtool'), [command, 'coco_os9_os9', image, ...words], {
        encoding: 'utf8',
      });
    expect(imgtool('dir', 'CMDS')).toMatch(/twenty_eight_letters_in_name +70000/);
    const out = join(dirname(image), 'out');
    imgtool('get', 'CMDS/twenty_eight_letters_in_name', out);
    expect(sha256(readFileSync(out))).toBe(sha256(noise(70_000)));
  },
);
