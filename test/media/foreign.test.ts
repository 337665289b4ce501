import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { openImage } from '../../src/media/image.js';
import { scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';
import { dump, filesIn, noise, sampleFiles, sampleVolume } from '../support/sample-images.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const zeros = (count) => '\0'.repeat(count);

function refusalOf(path) {
  try {
    openImage(path).close();
  } catch (error) {
    return error.message;
  }
}

it.each([
  ['HFE', `HXCPICFE\0`],
  ['SuperCard Pro', 'SCP\x22\x80'],
  ['KryoFlux', '\r\x04\x40\0host_date=2020.01.01'],
  ['IPF', 'CAPS\0\0\0\x0c'],
  ['OS-9000 RBF', '\xad\xb0\xb0\xad'],
  ['OS-9000 RBF', `${zeros(512)}\xad\xb0\xb0\xad`],
  ['FAT', '\xeb\x3c\x90MSDOS5.0\0\x02\x01\x01\0\x02\xe0\0\x40\x0b\xf0'],
  ['XDOS or MDOS', `SYSTEM  0400061582${'A USER'.padEnd(20)}${zeros(90)}\xff`],
  ['CD-i', `${zeros(0x8000)}\x01CD-I `],
  ['zip', 'PK\x03\x04'],
  ['tar', `${zeros(257)}ustar`],
])('names %s, and does not dig a volume out of it', (name, start) => {
  const head = Buffer.alloc(0x9000);
  head.set(latin1(start));
  expect(refusalOf(dump(head, sampleVolume()))).toContain(name);
});

it('refuses what is no file, empty or garbage, and leaves no lock behind', () => {
  const garbage = dump(noise(300_000));
  expect(refusalOf(garbage)).toContain('is not an OS-9 disk image');
  expect(readdirSync(dirname(garbage))).toEqual(['dump']);
  expect(refusalOf(dump())).toContain('is empty');
  expect(refusalOf(scratch())).toContain('is a folder');
  expect(refusalOf(join(scratch(), 'no/such'))).toContain('no such file');
});

it('refuses to write to a read-only file, even for root', () => {
  const path = dump(sampleVolume());
  chmodSync(path, 0o444);
  expect(() => openImage(path, { write: true })).toThrow('is read-only');
});

/** Runs the command that the refusal gives, and reads the image that it makes. */
function filesAfterCure(path, what) {
  const [cause, command] = refusalOf(path).split('; convert it with: ');
  expect(cause).toContain(what);
  execSync(command, { cwd: dirname(path), stdio: 'ignore' });
  return filesIn(join(dirname(path), /disk\.\w+/.exec(command)[0]));
}

const run = (program, ...words) => execFileSync(program, words, { stdio: 'ignore' });

it.skipIf(!tool('dskdump'))('gives a command that converts a TD0 image', () => {
  const raw = dump(sampleVolume({ preset: 'pc720' }));
  run('dsktrans', '-itype', 'raw', '-otype', 'tele', '-format', 'ibm720', raw, `${raw} 1.td0`);
  expect(filesAfterCure(`${raw} 1.td0`, 'TD0')).toEqual(sampleFiles);
});

it.skipIf(!tool('chdman'))('gives a command that converts a CHD image', () => {
  const raw = dump(sampleVolume({ size: 1 << 20 }));
  run('chdman', 'createhd', '-c', 'none', '-i', raw, '-o', `${raw}.chd`);
  expect(filesAfterCure(`${raw}.chd`, 'CHD')).toEqual(sampleFiles);
});

it.skipIf(!tool('floptool'))('gives a command that converts a DMK image', () => {
  const host = dump(sampleFiles.long);
  run('imgtool', 'create', 'coco_dmk_os9', `${host}.dmk`);
  run('imgtool', 'put', 'coco_dmk_os9', `${host}.dmk`, host, 'long');
  expect(filesAfterCure(`${host}.dmk`, 'DMK')).toEqual({ long: sampleFiles.long });
});

it.skipIf(!tool('imgtool'))('names a Disk BASIC disk', () => {
  const path = join(scratch(), 'basic.dsk');
  run('imgtool', 'create', 'coco_jvc_rsdos', path);
  expect(refusalOf(path)).toContain('Disk BASIC');
});
