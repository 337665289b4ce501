import { linkSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MemoryDevice } from '../../../src/media/memory-device.js';
import { checkVolume } from '../../../src/rbf/check.js';
import { formatImage } from '../../../src/rbf/format.js';
import { Volume } from '../../../src/rbf/volume.js';
import { scratch } from '../../support/cli.js';
import { guest, run } from './support.js';

function newImage() {
  const path = join(scratch(), 'disk.img');
  formatImage(path, { size: 1 << 18 }, () => {});
  return { path, snapshot: () => new Volume(new MemoryDevice(readFileSync(path), 'copy')) };
}

describe('an image of a run', () => {
  it('is one disk under all its names', () => {
    const { path, snapshot } = newImage();
    linkSync(path, `${path}2`);
    const creates = ['/d0/a', '/d1/b', '/d0/c', '/d1/d'].map((name) => ` create "",3,3,"${name}"`);
    run(guest(creates.join('\n')), { disks: { d0: `${path},`, d1: `${path}2` } });
    expect(snapshot().entries('')).toHaveLength(4);
    expect(checkVolume(snapshot()).intact).toBe(true);
  });

  it('holds what was written by the time that the program waits', () => {
    const { path, snapshot } = newImage();
    const writes = ' create "",3,3,"/d0/log"\n put I$Write,"",1,"a"\n put I$Write,"",1,"b"';
    let seen;
    const onErrorOutput = () => void (seen ??= Buffer.from(snapshot().readFile('log')).toString());
    const program = guest(`${writes}\n nap 5\n moveq #2,d6\n put I$Write,"",1,"!"`);
    run(program, { disks: { d0: path }, onErrorOutput });
    expect(seen).toBe('ab');
  });
});
