import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as library from '../src/index.js';
import { projectRoot, scratch } from './support/cli.js';

it('exports what the manual describes, and nothing else', () => {
  const page = readFileSync(join(projectRoot, 'docs/library.md'), 'utf8');
  const table = /## Functions[^]*?## Volumes/.exec(page)[0];
  const functions = [...table.matchAll(/`(\w+)\(/g)].map(([, name]) => name);
  expect(Object.keys(library).sort()).toEqual([...functions, 'FaultError', 'Os9Error'].sort());
});

it('takes a program from source to a disk, and runs it there', () => {
  const image = join(scratch(), 'work.img');
  const content = ' psect p,$101,$8000,1,256,go\ngo moveq #7,d1\n os9 F$Exit\n ends\n';
  const { module } = library.buildModule({ inputs: [{ name: 'p.a', content }] });
  const { bytes } = library.fixModules(module, { edition: 9 });
  library.formatImage(image, { size: 1 << 20 }, (volume) => {
    volume.writeFile('p', bytes, { attributes: 0x2f });
  });

  const volume = library.openVolume(image);
  expect(library.checkVolume(volume).intact).toBe(true);
  expect(library.scanModules(volume.readFile('P'))[0].header.edition).toBe(9);
  expect(() => volume.readFile('absent')).toThrow(expect.objectContaining({ code: 'E$PNNF' }));
  volume.close();
  expect(library.runProgram({ program: `${image},p` })).toBe(7);
});
