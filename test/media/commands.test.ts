import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { launcher, os9kit, scratch } from '../support/cli.js';
import { dump, filesIn, noise, sampleFiles, sampleVolume } from '../support/sample-images.js';

it('keeps the length and LSN 0 of a raw image when a file is copied in', () => {
  const before = sampleVolume({ preset: 'coco' });
  const cwd = scratch({ 'disk.dsk': before, added: 'text' });
  expect(os9kit(['copy', 'added', 'disk.dsk,'], { cwd }).status).toBe(0);
  const after = readFileSync(join(cwd, 'disk.dsk'));
  expect([after.length, after.subarray(0, 256)]).toEqual([before.length, before.subarray(0, 256)]);
  expect(filesIn(join(cwd, 'disk.dsk'))).toHaveProperty('added');
});

it('takes the volume that a flag names, and shows its form', () => {
  const second = sampleVolume({}, { second: sampleFiles.note }).swap16();
  const card = dump(sampleVolume(), second);
  expect(os9kit(['dir', card]).stderr).toContain('holds 2 volumes');
  expect(os9kit(['list', '--volume', '2', `${card},second`]).stdout).toMatch(/^hello/);
  const { stdout } = os9kit(['free', '--offset', '256k', '--swapped', card]);
  expect(stdout).toContain('raw, at offset 262144, bytes swapped in pairs');
});

it('loses no file when commands write to one image at once', async () => {
  const files = Object.fromEntries([1, 2, 3, 4].map((seed) => [`f${seed}`, noise(9000, seed)]));
  const cwd = scratch({ ...files, 'disk.img': sampleVolume({}, {}) });
  const copy = (name) =>
    promisify(execFile)(process.execPath, [launcher, 'copy', name, 'disk.img,'], { cwd });
  await Promise.all(Object.keys(files).map(copy));
  expect(filesIn(join(cwd, 'disk.img'))).toEqual(files);
  expect(readdirSync(cwd).sort()).toEqual(['disk.img', ...Object.keys(files)]);
});
