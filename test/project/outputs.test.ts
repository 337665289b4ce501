import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scanModules } from '../../src/module/scan.js';
import { formatImage } from '../../src/rbf/format.js';
import { readLocation } from '../../src/rbf/located-files.js';
import { os9kit, scratch } from '../support/cli.js';

const source = ' use near.d\r use <far.d>\r psect p,$101,$8000,Near+Far,256,go\rgo rts\r ends\r';

function withSourceDisk() {
  const cwd = scratch({
    'p.a': ' psect p,$101,$8000,1,256,go\ngo rts\n ends\n',
    bootlist: 'builtin:kernel',
    'os9kit.toml': 'format = 1\nboot = { list = "bootlist", file = "disk.img" }',
  });
  formatImage(join(cwd, 'disk.img'), { size: 1 << 18 }, (volume) => {
    ['SRC', 'DEFS'].forEach((name) => volume.makeDirectory(name));
    volume.writeFile('SRC/p.a', Buffer.from(source));
    volume.writeFile('SRC/near.d', Buffer.from('Near equ 2\r'));
    volume.writeFile('DEFS/far.d', Buffer.from('Far equ 5\r'));
  });
  return { cwd, run: (line) => os9kit(line.split(' '), { cwd }) };
}

describe('the files of build, r68 and l68', () => {
  it('may lie in an image', () => {
    const { cwd, run } = withSourceDisk();
    expect(run('r68 disk.img,SRC/p.a -u=disk.img,DEFS -o=disk.img,p.r').status).toBe(0);
    expect(run('l68 disk.img,p.r -O=disk.img,tool').status).toBe(0);
    expect(run('build disk.img,SRC/p.a -u disk.img,DEFS -o tool').status).toBe(0);
    const linked = readLocation(join(cwd, 'disk.img,tool'));
    expect(scanModules(linked)).toMatchObject([{ name: 'tool', header: { edition: 7 } }]);
    expect(readFileSync(join(cwd, 'tool')).equals(linked)).toBe(true);
  });

  it.each([
    ['build p.a -o disk.img', 'is a disk image'],
    ['build p.a -o p --listing disk.img', 'is a disk image'],
    ['build', 'is a disk image'],
    ['r68 p.a -o=disk.img', 'is a disk image'],
    ['l68 p.r -O=disk.img', 'is a disk image'],
    ['r68 disk.img,SRC/p.a -o=./disk.img,/src/P.A', 'is also an input'],
  ])('never cost an image or a source in it: %s', (line, message) => {
    const { cwd, run } = withSourceDisk();
    const before = readFileSync(join(cwd, 'disk.img'));
    expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(readFileSync(join(cwd, 'disk.img')).equals(before)).toBe(true);
  });
});
