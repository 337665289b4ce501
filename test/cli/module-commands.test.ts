import { chmodSync, existsSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { installBoot } from '../../src/bootfile/install.js';
import { renameModule } from '../../src/module/rename.js';
import { formatSRecords } from '../../src/module/s-records.js';
import { formatImage } from '../../src/rbf/format.js';
import { withVolume } from '../../src/rbf/location.js';
import { os9kit, scratch } from '../support/cli.js';
import {
  ascii,
  filled,
  joined,
  sampleModule,
  sampleSystem,
  spoilt,
} from '../support/sample-modules.js';

const system = sampleSystem();
const boot = joined(...Object.values(system));
const good = sampleModule('good', { group: 1, user: 2, revision: 2 });
const bad = spoilt(good, -1);
const records = (bytes) => `${formatSRecords(bytes, { address: 0x8000 }).join('\r\n')}\r\n`;

function project(files = {}) {
  const cwd = scratch({ ...system, good, bad, bootlist: Object.keys(system).join('\n'), ...files });
  formatImage(join(cwd, 'disk.img'), { size: 1 << 19 }, (volume) => {
    volume.writeFile('bad', bad, { attributes: 0x2f });
    installBoot(volume, boot);
  });
  return {
    cwd,
    run: (line, options) => os9kit(line.split(' '), { cwd, ...options }),
    read: (name) => new Uint8Array(readFileSync(join(cwd, name))),
    inImage: (look) => withVolume(join(cwd, 'disk.img'), {}, look),
  };
}

describe('ident', () => {
  const { run } = project({
    'rom.s19': records(joined(ascii('code'), good)),
    'a/b/esc': renameModule(good, '\x9b2J'),
  });

  it('prints the long form', () => {
    expect(
      run('ident good')
        .stdout.split('\n')
        .map((line) => line.trimEnd()),
    ).toEqual([
      'Header for:      good',
      'Module size:     $80         #128',
      'Owner:           1.2',
      expect.stringMatching(/^Module CRC: {6}\$[\dA-F ]{11}Good CRC$/),
      expect.stringMatching(/^Header parity: {3}\$[\dA-F ]{11}Good parity$/),
      'Edition:         $7          #7',
      'Ty/La At/Rev     $101        $8002',
      'Permission:      $555        -----e-r-e-r-e-r',
      'Exec off:        $60         #96',
      'Data size:       $40         #64',
      'Stack size:      $400        #1024',
      'Init. data off:  $0          #0',
      'Data ref. off:   $0          #0',
      '68000 Prog Mod, Object Code, Sharable',
      '',
    ]);
  });

  it('gives addresses in S-records, and takes names from standard input', () => {
    expect(run('ident -qohz', { input: 'rom.s19\n' }).stdout).toMatch(
      /^\$8004 {5}good {13}size \$80 {7}owner {3}1\.2 {5}ed \$7 {4}good crc #/,
    );
  });

  it("decodes the descriptors in an image's boot", () => {
    const modules = JSON.parse(run('ident --json disk.img').stdout);
    expect(modules.map(({ name }) => name)).toEqual(Object.keys(system));
    expect(modules[7]).toMatchObject({ file: 'disk.img (boot)', fields: { driver: 'console' } });
  });

  it('finds the bad modules in folders and images, and annotates them', () => {
    const { status, stdout, stderr } = run('ident -sr .', { env: { GITHUB_ACTIONS: 'true' } });
    expect([status, stdout.match(/^.*:$/gm)]).toEqual([1, ['bad:', 'disk.img,bad:']]);
    expect(stderr).toContain('::error file=bad::good: bad CRC');
  });

  it('goes on after a file that it cannot read, and prints no control codes', () => {
    const { status, stdout, stderr } = run('ident -q gone a bootlist a/b/esc');
    expect([status, stdout.slice(0, 6)]).toEqual([2, '\\x9B2J']);
    expect(stderr).toMatch(
      /gone: no such file.*\n.*a: is a folder.*\n.*bootlist: holds no module\n$/,
    );
  });
});

describe('fixmod', () => {
  it.each([
    ['--set buad=9600 disk.img', 'has a field "buad"; did you mean "baud"?'],
    ['-ur .', 'write -u -r'],
    ['.', '-r searches it'],
  ])('gives the cure for %s', (line, cure) => {
    expect(project().run(`fixmod ${line}`).stderr).toContain(cure);
  });

  it('only checks without -u', () => {
    const { run, read } = project();
    expect(run('fixmod good bad')).toMatchObject({
      status: 1,
      stdout: 'Module: good - good parity and CRC\nModule: good - bad CRC\n',
    });
    expect(read('bad')).toEqual(bad);
  });

  it('repairs in files, images and S-records, keeping modes and the dates of good files', () => {
    const { cwd, run, read, inImage } = project({ 'rom.s19': records(bad) });
    chmodSync(join(cwd, 'bad'), 0o750);
    utimesSync(join(cwd, 'good'), 1000, 1000);
    expect(run('fixmod -uq good bad disk.img,bad rom.s19')).toMatchObject({
      status: 0,
      stdout: '',
    });
    expect([read('bad'), inImage((volume) => volume.readFile('bad')), read('rom.s19')]).toEqual([
      good,
      good,
      ascii(records(good)),
    ]);
    expect(statSync(join(cwd, 'bad')).mode & 0o777).toBe(0o750);
    expect(statSync(join(cwd, 'good')).mtimeMs).toBe(1_000_000);
    expect(inImage((volume) => volume.stat('bad').attributes)).toBe(0x2f);
  });

  it("reads Microware's notations", () => {
    const { run } = project();
    run('fixmod -uo=300.400 -up=777 -ua=a005 -ue=12 -us=4k -un=other good');
    expect(JSON.parse(run('ident --json good').stdout)).toMatchObject([
      {
        name: 'other',
        group: 300,
        user: 400,
        permissions: 0x777,
        attributes: 0xa0,
        revision: 5,
        edition: 12,
        stackSize: 4096,
        goodCrc: true,
      },
    ]);
  });

  it("sets a field in an image's boot, which may grow", () => {
    const { run } = project();
    expect(run('fixmod --set firstProgram=application disk.img').status).toBe(0);
    const modules = JSON.parse(run('ident --json disk.img').stdout);
    expect([modules.length, modules[1].fields.firstProgram]).toEqual([10, 'application']);
  });

  it('refuses a size that cannot be trusted', () => {
    const damaged = joined(bad, spoilt(good, 7, 0x40), good);
    const { run, read } = project({ damaged });
    expect(run('fixmod -u damaged')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('size cannot be trusted'),
    });
    expect(read('damaged')).toEqual(damaged);
  });

  it('splits a file without leaving the folder or overwriting', () => {
    const { cwd, run, read } = project({ merged: joined(good, good, renameModule(good, '../x')) });
    expect(run('fixmod -d=out merged').status).toBe(0);
    expect(readdirSync(join(cwd, 'out'))).toEqual(['_._x', 'good', 'good.2']);
    expect(read('out/good.2')).toEqual(good);
    expect(run('fixmod -d=out merged').stderr).toContain('already exists; -f overwrites');
  });
});

describe('os9gen', () => {
  it('installs nothing that holds no module, and never writes over its list', () => {
    const { run, read } = project();
    const before = [read('disk.img'), read('bootlist')];
    expect(run('os9gen disk.img bootlist').status).toBe(1);
    expect(run('os9gen -o=bootlist -z=bootlist').stderr).toContain('is also an input');
    expect(Buffer.concat([read('disk.img'), read('bootlist')]).equals(Buffer.concat(before))).toBe(
      true,
    );
  });

  it('takes modules from S-records', () => {
    const { run, read } = project({ 'boot.s19': records(boot) });
    expect(run('os9gen -o=out boot.s19').status).toBe(0);
    expect(read('out')).toEqual(boot);
  });

  it('writes a padded bootfile, operands first', () => {
    const { run, read } = project();
    expect(run('os9gen -o=rom good -z=bootlist -b=100k --pad 4k')).toMatchObject({
      status: 0,
      stdout: 'rom: 11 modules, 4096 bytes\n',
      stderr: '',
    });
    expect(read('rom')).toEqual(joined(good, boot, filled(4096 - good.length - boot.length, 0xff)));
  });

  it('says when it uses the extended form, goes back with -q and clears with -r', () => {
    const { run, inImage } = project({ big: sampleModule('big', { size: 70_000 }) });
    expect(run('os9gen disk.img -z=bootlist big').stderr).toContain('it is an extended boot');
    expect(run('os9gen disk.img -q=OldBoot').stdout).toContain('classic boot');
    expect(inImage((volume) => volume.readBoot())).toEqual(boot);
    run('os9gen disk.img -r');
    expect(inImage((volume) => volume.boot)).toBeUndefined();
  });

  it.each([
    ['disk.img -z=bootlist bad', 1, /^bad: error: good: bad CRC.*\n.*nothing was written/],
    ['disk.img --strict kernel', 1, /error: the boot has no module named "init"/],
    [
      'disk.img -z=lacking',
      2,
      /^lacking:1: error: one: no such.*\nlacking:3: error: two: .*\n.*2 entries/,
    ],
    ['-o=disk.img kernel', 2, /is a disk image/],
    ['disk.img -r kernel', 2, /-r and modules do not go together/],
  ])('leaves the image alone on "%s"', (line, status, message) => {
    const { run, read } = project({ lacking: 'one\nkernel\ntwo' });
    const before = read('disk.img');
    expect(run(`os9gen ${line}`)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(Buffer.compare(read('disk.img'), before)).toBe(0);
  });

  it('installs a damaged boot if forced, and --check then fails', () => {
    const { run } = project({ whole: boot });
    expect(run('os9gen disk.img -z=bootlist bad --force').status).toBe(0);
    const { status, stdout } = run('os9gen --check --json whole disk.img');
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject([
      { findings: [] },
      { findings: [{ check: 'damaged', module: 'good' }] },
    ]);
  });
});

describe('binex and exbin', () => {
  it('undo each other, and overwrite only with -r', () => {
    const { run } = project();
    expect(run('binex -a=FF8000 good bad').stderr).toContain('already exists; -r');
    run('binex -ra=FF8000 good bad');
    expect(run('exbin bad')).toMatchObject({
      bytes: Buffer.from(good),
      stderr: 'bad: 128 bytes from address $FF8000\n',
    });
  });

  it('write nothing after a bad checksum', () => {
    const { cwd, run } = project({ 'rom.s19': records(good).replace('4AFC', '4AFD') });
    expect(run('exbin rom.s19 out')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('rom.s19:2: bad checksum'),
    });
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });
});
