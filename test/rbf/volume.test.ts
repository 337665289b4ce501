import { expect, it } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { checkVolume } from '../../src/rbf/check.js';
import { Volume } from '../../src/rbf/volume.js';
import { errorOf, newVolume, noise, reopen } from './support.js';

it.each([
  ['E$PNNF', (volume) => volume.readFile('missing')],
  ['E$FNA', (volume) => volume.create('file/below')],
  ['E$CEF', (volume) => volume.create('FILE')],
  ['E$CEF', (volume) => volume.rename('DIR/inner', 'file')],
  ['E$FNA', (volume) => volume.readFile('DIR')],
  ['E$FNA', (volume) => volume.list('file')],
  ['E$DNE', (volume) => volume.delete('DIR')],
  ['E$BPNam', (volume) => volume.delete('')],
  ['E$BPNam', (volume) => volume.delete('DIR/..')],
  ['E$BPNam', (volume) => volume.create('a-b')],
  ['E$BPNam', (volume) => volume.create('_$')],
  ['E$BPNam', (volume) => volume.rename('DIR', 'DIR/DIR')],
  ['E$Full', (volume) => volume.open('file').resize(2 ** 32)],
  [
    'E$WP',
    (volume) => new Volume(new MemoryDevice(volume.device.bytes, 'disk', false)).create('x'),
  ],
  ['E$BTyp', () => new Volume(new MemoryDevice(new Uint8Array(4096)))],
])('fails with %s (%#)', (code, work) => {
  const volume = newVolume();
  volume.makeDirectory('DIR');
  for (const path of ['file', 'DIR/inner']) volume.create(path);
  expect(errorOf(() => work(volume))).toBe(code);
});

it('allows the longer names and the hyphen of the 6809 on its volumes', () => {
  const [volume, name] = [newVolume({ preset: 'coco' }), 'a-'.padEnd(29, 'z')];
  volume.create(name);
  expect(reopen(volume).entries()).toMatchObject([{ name }]);
});

it('moves among more directories than it keeps indexed', () => {
  const volume = newVolume({ clusterSize: 2 });
  volume.transaction(() => {
    for (let index = 0; index < 300; index++) volume.makeDirectory(`D${index}`);
    volume.makeDirectory('D0/MOVED');
    for (let index = 1; index < 300; index++)
      volume.rename(`D${index - 1}/MOVED`, `D${index}/MOVED`);
  });
  expect(checkVolume(reopen(volume))).toMatchObject({ directories: 302, findings: [] });
});

it('changes only the letter case of a name', () => {
  const volume = newVolume();
  volume.makeDirectory('cmds');
  volume.rename('cmds', 'CMDS');
  expect(reopen(volume).entries()).toMatchObject([{ name: 'CMDS' }]);
});

it('keeps an open file through a move and the loss of its name', () => {
  const volume = newVolume();
  const { sector } = volume.makeDirectory('DIR');
  const free = volume.freeSpace();
  const file = volume.writeFile('file', noise(600));
  volume.rename('file', { from: sector, path: 'moved' });
  volume.detach('DIR/moved');
  volume.writeFile('other', noise(600, 2));
  expect(file.read(0, 1000)).toEqual(noise(600));
  volume.release(file.sector);
  volume.delete('other');
  expect(volume.freeSpace()).toEqual(free);
});

it('sees a name that was written into a directory as raw bytes', () => {
  const volume = newVolume();
  const { sector } = volume.create('old');
  const { position } = volume.lookup(volume.identification.rootSector, 'OLD');
  volume.open('').write(position, Uint8Array.of(0x6e, 0xef));
  expect(volume.entries()).toEqual([{ name: 'no', sector, position }]);
});

it('keeps the boot pointer on the boot file when that is replaced, and clears it with it', () => {
  const volume = newVolume();
  const { sector } = volume.writeFile('OS9Boot', noise(500));
  volume.setBoot({ sector: sector + 1, size: 500 });
  for (const [size, stored] of [
    [900, 900],
    [70_000, 0],
  ]) {
    volume.writeFile('OS9Boot', noise(size), { replace: true });
    expect([volume.boot.size, Buffer.compare(reopen(volume).readBoot(), noise(size))]).toEqual([
      stored,
      0,
    ]);
  }
  volume.delete('OS9Boot');
  expect([volume.boot, checkVolume(volume).findings]).toEqual([undefined, []]);
});
