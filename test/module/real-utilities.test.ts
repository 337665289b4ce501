// Microware's utilities and kernels, run in the emulator, against ours.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createDescriptor } from '../../src/module/create.js';
import { moduleHeader } from '../../src/module/header.js';
import { sealModule } from '../../src/module/seal.js';
import { os9kit, scratch } from '../support/cli.js';
import { hasRealOs9, realBootfile, realFile, runOnRealOs9 } from '../support/real-os9.js';
import { joined, sampleModule, spoilt } from '../support/sample-modules.js';

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

/** The original fills up a name that it appends with what follows on its command line; we use zeros. */
function clearAfterAppendedName(module, oldSize) {
  if (module.length === oldSize) return;
  sealModule(module.fill(0, module.indexOf(0, moduleHeader.read(module).nameOffset)));
}

describe.skipIf(!hasRealOs9('v3.2'))('the real', () => {
  it('ident prints what ours does, but for the decoded fields', () => {
    const headers = [
      ...[0, 1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16].map((type) => ({ type })),
      ...[0, 2, 3, 4, 5, 6, 7, 200].map((language) => ({ language })),
      ...[0x00, 0x20, 0x40, 0xe0, 0xff].map((attributes) => ({ attributes })),
      ...[0, 0x123, 0x777, 0xffff].map((permissions) => ({ permissions })),
      { group: 300, user: 4000, edition: 12345, revision: 255 },
      { group: 65535, user: 65535, edition: 65535 },
    ];
    const files = {
      made: joined(
        ...headers.map((header, index) => sampleModule('m'.repeat(1 + (index % 20)), header)),
      ),
      shipped: joined(
        realBootfile('v3.2'),
        ...['dir', 'csl', 'math'].map((name) => realFile('v3.2', `CMDS/${name}`)),
      ),
    };
    const lines = ['', '-o ', '-q ', '-qh ', '-qo ', '-qoh ', '-s '].map(
      (flags) => `ident ${flags}made shipped`,
    );
    const { outputs } = runOnRealOs9('v3.2', lines, { files });
    const cwd = scratch(files);
    lines.forEach((line, index) => {
      const ours = os9kit(line.split(' '), { cwd }).stdout.replace(/^ {2}.*\n/gm, '');
      expect.soft(ours.trimEnd(), line).toBe(outputs[index].trimEnd());
    });
  });

  it('fixmod leaves the bytes that ours does', () => {
    const [own, dir] = [sampleModule('sample'), realFile('v3.2', 'CMDS/dir')];
    const options = [
      '-uo=300.400',
      '-up=777',
      '-ua=a005',
      '-ur=1f',
      '-ue=12',
      '-us=4k',
      '-us=5001',
    ];
    const names = [
      'x',
      'abc',
      'abcd',
      'abcdef',
      'abcdefg',
      'abcdefgh',
      'abcdefghi',
      'fourteen_chars',
    ];
    const cases = [
      ...[own, dir].flatMap((module) =>
        [...options, ...names.map((name) => `-un=${name}`)].map((option) => [option, module]),
      ),
      ['-u', spoilt(spoilt(own, -1), 0x2f)],
      ['-u', joined(own, spoilt(own, 0x70), dir)],
      ['-uo=1.2', joined(own, dir)],
      ['-l=dir -ue=3', joined(own, dir)],
      ['-un=term2', createDescriptor('t1', 'scf')],
    ];
    const files = Object.fromEntries(cases.map(([, module], index) => [`f${index}`, module]));
    const lines = cases.map(([option], index) => `fixmod ${option} f${index}`);
    const { volume } = runOnRealOs9('v3.2', lines, { files });
    const cwd = scratch(files);
    lines.forEach((line, index) => {
      os9kit(line.split(' '), { cwd });
      const real = volume.readFile(`f${index}`);
      if (line.includes('-un')) clearAfterAppendedName(real, cases[index][1].length);
      expect(hexOf(real), line).not.toBe(hexOf(cases[index][1]));
      expect(hexOf(readFileSync(join(cwd, `f${index}`))), line).toBe(hexOf(real));
    });
  });

  it('binex writes our records, and its exbin reads them', () => {
    const files = { own: sampleModule('sample', { size: 300 }) };
    const cwd = scratch(files);
    const ours = (...flags) => os9kit(['binex', '--line-end=cr', ...flags, 'own'], { cwd }).bytes;
    const lines = ['binex own s1', 'binex -s3 -a=100 own s3', 'exbin ours back'];
    const { volume } = runOnRealOs9('v3.2', lines, { files: { ...files, ours: ours('-s2') } });
    expect(['s1', 's3', 'back'].map((name) => hexOf(volume.readFile(name)))).toEqual(
      [ours(), ours('-s3', '-a=100'), files.own].map(hexOf),
    );
  });

  it('kernel keeps the duplicate that the boot checks say it does', () => {
    const twin = (name, revision, edition) => sampleModule(name, { revision, edition });
    const twins = [
      twin('tie', 1, 1),
      twin('tie', 1, 2),
      twin('up', 1, 1),
      twin('up', 2, 2),
      twin('down', 2, 1),
      twin('down', 1, 2),
    ];
    for (const system of ['v3.2', 'v2.3'].filter(hasRealOs9)) {
      const bootfile = joined(realBootfile(system), ...twins);
      const { outputs } = runOnRealOs9(system, ['ident -m tie up down'], { bootfile });
      expect(outputs[0].match(/(?<=Edition: +\$)\d/g), system).toEqual(['1', '2', '1']);
    }
  });
});
