import { describe, expect, it } from 'vitest';
import { checkVolume } from '../../src/rbf/check.js';
import { recoverMatching } from '../../src/rbf/recover.js';
import { undeleteAll } from '../../src/rbf/undelete.js';
import { hasRealOs9, runOnRealOs9 } from '../support/real-os9.js';
import { newVolume, noise, reopen, sha256 } from './support.js';

const line = Buffer.from('A line that is written many times.\r');

describe.skipIf(!hasRealOs9('v3.2'))('OS-9 V3.2', () => {
  it.each([
    { sectorSize: 256, clusterSize: 1 },
    { sectorSize: 256, clusterSize: 4 },
    { sectorSize: 512, clusterSize: 1 },
    { sectorSize: 512, clusterSize: 2 },
  ])('reads, extends and deletes our files on %j', (geometry) => {
    const { sectorSize, clusterSize } = geometry;
    const bitmapSpan = sectorSize * 8 * clusterSize * sectorSize;
    const ours = newVolume({ size: 2 * bitmapSpan, ...geometry });
    ours.makeDirectory('DIR/SUB', { parents: true });
    ours.writeFile('DIR/text', line);
    // Spare room that OS-9 need not read, so that the next file lies across the bitmap's sectors.
    ours.create('filler').reserve(bitmapSpan - 60 * sectorSize * clusterSize);
    const long = noise(400 * sectorSize * clusterSize + 7);
    expect(ours.writeFile('long', long).stat().segments).toHaveLength(2);
    ours.writeFile('DIR/SUB/moved', noise(3000));
    ours.rename('DIR/SUB', 'SUB');
    const commands = [
      'dcheck /d1',
      'copy -b=64 /d1/long /d0/long',
      'list /d1/DIR/text >+/d1/SUB/moved',
      'copy /d1/SUB/../DIR/text /d1/SUB/theirs',
      'del /d1/long /d1/filler',
      'makdir /d1/DIR/NEW',
      'dcheck /d1',
      'free /d1',
    ];
    const { outputs, volume } = runOnRealOs9('v3.2', commands, { disks: { d1: ours.device } });
    for (const output of [outputs[0], outputs[6]]) {
      expect(output).toMatch(/file structure is intact/);
      expect(output).not.toMatch(/not in file structure/);
    }
    const after = reopen(ours);
    expect(sha256(volume.readFile('long'))).toBe(sha256(long));
    expect(sha256(after.readFile('SUB/moved'))).toBe(sha256(Buffer.concat([noise(3000), line])));
    expect(sha256(after.readFile('SUB/theirs'))).toBe(sha256(line));
    expect(checkVolume(after)).toMatchObject({ directories: 4, files: 3, findings: [] });
    expect(outputs[7]).toContain(`${after.freeSpace().freeSectors} free sectors`);
  });

  it.each([1024, 4096, 32768])(
    'finds a disk of %i-byte sectors intact after writing to it',
    (sectorSize) => {
      const ours = newVolume({ size: 200 * sectorSize, sectorSize });
      ours.writeFile('ours', noise(40_000));
      const commands = ['copy /d1/ours /d1/theirs', 'dcheck /d1'];
      const { outputs } = runOnRealOs9('v3.2', commands, { disks: { d1: ours.device } });
      expect(outputs[1]).toMatch(/file structure is intact/);
      expect(sha256(reopen(ours).readFile('theirs'))).toBe(sha256(noise(40_000)));
    },
  );

  it('frees a file with two names only when the second goes, as a move relies on', () => {
    const ours = newVolume();
    const { sector } = ours.writeFile('one', line);
    ours.transaction(() => {
      ours.disk.writeDescriptor({ ...ours.disk.readDescriptor(sector), links: 2 });
      ours.open('').write(96, ours.open('').read(64, 32).fill(0x54, 0, 1));
    });
    runOnRealOs9('v3.2', ['del /d1/one'], { disks: { d1: ours.device } });
    expect(checkVolume(reopen(ours))).toMatchObject({ files: 1, findings: [] });
  });

  it('deletes in a way that we can take back', () => {
    const ours = newVolume();
    ours.makeDirectory('TREE/SUB', { parents: true });
    for (const path of ['file', 'TREE/SUB/leaf']) ours.writeFile(path, noise(2000, path));
    runOnRealOs9('v3.2', ['del /d1/file', 'deldir -q /d1/TREE'], { disks: { d1: ours.device } });
    const after = reopen(ours);
    expect(after.list()).toEqual([]);
    recoverMatching(after, 'file');
    undeleteAll(after);
    expect(after.readFile('file')).toEqual(noise(2000, 'file'));
    expect(after.readFile('_REE/_UB/_eaf')).toEqual(noise(2000, 'TREE/SUB/leaf'));
    expect(checkVolume(after).findings).toEqual([]);
  });
});

it.skipIf(!hasRealOs9('v2.3'))('OS-9 V2.3 copies and deletes our files, and finds no fault', () => {
  const commands = ['copy -b=64 long again', 'del long', 'dcheck /d0'];
  const files = { long: noise(600_000) };
  const { outputs, volume } = runOnRealOs9('v2.3', commands, {
    files,
    geometry: { size: 4 << 20 },
  });
  expect(outputs[2]).toMatch(/file structure is intact/);
  expect(sha256(volume.readFile('again'))).toBe(sha256(files.long));
  expect(checkVolume(volume).findings).toEqual([]);
});
