import { describe, expect, it } from 'vitest';
import { installBootTrack, readBootTrack } from '../../src/bootfile/boot-track.js';
import { installBoot, linkBoot, patchBoot } from '../../src/bootfile/install.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formattedSize, formatVolume } from '../../src/rbf/format.js';
import { Volume } from '../../src/rbf/volume.js';
import { ascii, filled, joined, sample6809 } from '../support/sample-modules.js';

function blank(options = { size: 1 << 20 }) {
  const bytes = new Uint8Array(formattedSize(options));
  return { bytes, volume: formatVolume(new MemoryDevice(bytes, 'disk', true), options) };
}
const pointerIn = (bytes) => [
  Buffer.from(bytes).readUIntBE(0x15, 3),
  Buffer.from(bytes).readUInt16BE(0x18),
];
const same = (one, other) => Buffer.compare(one, other) === 0;

/** A volume whose free space is all in runs of 11 sectors. */
function fragmented(options) {
  const { bytes, volume } = blank(options);
  volume.makeDirectory('D');
  let count = 0;
  while (volume.freeSpace().freeSectors > 30) volume.writeFile(`D/f${count++}`, filled(2560, 1));
  for (let index = 0; index < count; index += 2) volume.delete(`D/f${index}`);
  return { bytes, volume };
}

describe('installing', () => {
  it('keeps the boot in use, and not the one given up, after a return to OldBoot', () => {
    const { volume } = blank();
    const [working, givenUp, next] = [1, 2, 3].map((byte) => filled(600, byte));
    installBoot(volume, working);
    installBoot(volume, givenUp);
    linkBoot(volume, 'OldBoot');
    expect(installBoot(volume, next).keptOld).toBe(true);
    expect(same(volume.readFile('OldBoot'), working)).toBe(true);
    expect(same(volume.readFile('OS9Boot'), next)).toBe(true);
    expect(same(volume.readBoot(), next)).toBe(true);
  });

  it.each([
    [256, 1],
    [512, 1],
    [512, 4],
  ])(
    'points at the data of a classic boot (%d-byte sectors, clusters of %d)',
    (sectorSize, clusterSize) => {
      const { bytes, volume } = blank({ size: 1 << 20, sectorSize, clusterSize });
      const boot = filled(65534, 7);
      expect(installBoot(volume, boot).form).toBe('classic');
      const [sector, size] = pointerIn(bytes);
      expect(same(bytes.subarray(sector * sectorSize, sector * sectorSize + size), boot)).toBe(
        true,
      );
      expect(volume.stat('OS9Boot')).toMatchObject({ attributes: 0x03, size: 65534 });
    },
  );

  it('points at the descriptor of a longer one', () => {
    const { bytes, volume } = blank();
    expect(installBoot(volume, filled(65535, 7))).toMatchObject({
      form: 'extended',
      reason: expect.stringContaining('65535 bytes'),
    });
    expect(pointerIn(bytes)).toEqual([volume.stat('OS9Boot').sector, 0]);
  });

  it('uses the extended form where the free space is in pieces, but not unasked for the 6809', () => {
    const { volume } = fragmented({ preset: 'coco' });
    const boot = sample6809('big', { body: filled(12_000, 1) });
    expect(() => installBoot(volume, boot)).toThrow('does not lie in one piece');
    expect(installBoot(volume, boot, { allowExtended: true }).form).toBe('extended');
    expect(same(volume.readBoot(), boot)).toBe(true);
    expect(installBoot(volume, filled(12_000, 2)).form).toBe('extended');
  });

  it('keeps the last boot as OldBoot, and can go back to it', () => {
    const { volume } = blank();
    for (const text of ['first', 'second', 'third']) installBoot(volume, ascii(text));
    expect(
      volume
        .entries()
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['OS9Boot', 'OldBoot']);
    expect(volume.readBoot()).toEqual(ascii('third'));
    linkBoot(volume, 'OldBoot');
    expect(volume.readBoot()).toEqual(ascii('second'));
    installBoot(volume, ascii('fourth'));
    expect(volume.readBoot()).toEqual(ascii('fourth'));
  });

  it.each([
    ['the disk is full', filled(1 << 20, 1), {}, 'delete OldBoot or other files first'],
    ['the classic form will not do', filled(70_000, 1), { allowExtended: false }, 'use -e'],
  ])('leaves the image as it was when %s', (_, boot, options, message) => {
    const { bytes, volume } = blank();
    for (const text of ['first', 'second']) installBoot(volume, ascii(text));
    const before = bytes.slice();
    expect(() => installBoot(volume, boot, options)).toThrow(message);
    expect(same(bytes, before)).toBe(true);
  });

  it('has a whole boot after each write to the device', () => {
    const { bytes, volume } = blank({ size: 1 << 17 });
    for (const byte of [1, 2]) installBoot(volume, filled(3000, byte));
    const seen = [];
    const { device } = volume;
    const write = device.write.bind(device);
    device.write = (position, data) => {
      write(position, data);
      const boot = new Volume(new MemoryDevice(bytes.slice(), 'copy')).readBoot();
      seen.push([boot.length, ...new Set(boot)].join());
    };
    installBoot(volume, filled(4000, 3));
    expect([...new Set(seen)]).toEqual(['3000,2', '4000,3']);
  });
});

it('patches a boot, whether it is a file or only sectors', () => {
  const { volume } = blank();
  installBoot(volume, ascii('first'));
  patchBoot(volume, filled(900, 1));
  expect([volume.readBoot(), volume.readFile('OS9Boot')]).toEqual([filled(900, 1), filled(900, 1)]);
  volume.setBoot({ sector: 2000, size: 300 });
  patchBoot(volume, filled(300, 2));
  expect(volume.readBoot()).toEqual(filled(300, 2));
  expect(() => patchBoot(volume, filled(301, 2))).toThrow('is no file');
});

describe('the boot track', () => {
  const track = joined(ascii('OS'), filled(4094, 0x39));

  it.each([
    ['coco', { preset: 'coco' }, 612],
    ['coco', { preset: 'coco80' }, 1224],
    ['coco', { size: 1 << 20, is6809: true }, 612],
    ['dragon', { preset: 'dragon' }, 2],
  ])('of a %s goes to its place, which files then avoid (%j)', (computer, options, sector) => {
    const { bytes, volume } = blank(options);
    expect(readBootTrack(volume)).toBeUndefined();
    installBootTrack(volume, ascii('OS older'), computer);
    expect(installBootTrack(volume, track, computer)).toBe(sector);
    volume.writeFile('all', filled((volume.freeSpace().freeSectors - 1) * 256, 1));
    expect(same(bytes.subarray(sector * 256, sector * 256 + track.length), track)).toBe(true);
    expect(readBootTrack(volume).sector).toBe(sector);
  });

  it('is refused over a file, and if the ROM would not load it', () => {
    const { volume } = blank({ preset: 'coco' });
    expect(() => installBootTrack(volume, filled(100, 0), 'coco')).toThrow('must start with "OS"');
    expect(() => installBootTrack(volume, joined(track, track), 'coco')).toThrow('loads 4608');
    expect(() => installBootTrack(volume, track, 'dragon')).toThrow(
      'where the root directory lies',
    );
    volume.writeFile('precious', filled(610 * 256, 1));
    expect(() => installBootTrack(volume, track, 'coco')).toThrow('where precious lies');
  });
});
