import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { bootTest } from '../../src/boottest/boot-test.js';
import { buildProject } from '../../src/project/build-project.js';
import { createProject } from '../../src/project/create.js';
import { readManifest } from '../../src/project/manifest.js';
import { os9kit, scratch } from '../support/cli.js';
import { reference } from '../support/needs.js';

function newStarter(editBootlist = (list) => list) {
  const folder = scratch();
  createProject(folder);
  const list = join(folder, 'bootlist');
  writeFileSync(list, editBootlist(readFileSync(list, 'utf8')));
  return folder;
}

describe('the whole job', () => {
  const note = 'the only copy';
  const listNote = (cwd, expected = note) =>
    os9kit(['boot', 'system.img', '--send', 'list note', '--expect', expected], { cwd });

  function buildWithNote(cwd) {
    writeFileSync(join(cwd, 'note'), `${note}\n`);
    expect(os9kit(['build'], { cwd }).status).toBe(0);
    expect(os9kit(['copy', 'note', 'system.img,'], { cwd }).status).toBe(0);
  }

  it('goes from new to a boot test that can pass and can fail', () => {
    const cwd = join(scratch(), 'p');
    expect(os9kit(['new', cwd]).status).toBe(0);
    buildWithNote(cwd);
    expect(listNote(cwd)).toMatchObject({ status: 0, stdout: expect.stringContaining('built-in') });
    expect(listNote(cwd, 'something else').status).toBe(1);

    const image = readFileSync(join(cwd, 'system.img'));
    image[image.indexOf('sysgo: cannot run')] ^= 1;
    writeFileSync(join(cwd, 'system.img'), image);
    expect(listNote(cwd)).toMatchObject({ status: 1, stdout: expect.stringMatching(/sysgo.*CRC/) });
  });

  it('fails with no kernel in the bootlist', () => {
    const cwd = newStarter((list) => list.replace('builtin:kernel\n', ''));
    expect(os9kit(['build'], { cwd }).stderr).toMatch(/no module named "kernel"/);
    buildWithNote(cwd);
    expect(listNote(cwd)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/no module named "kernel"/),
    });
  });

  it("boots another disk's boot, and says where a bootfile belongs", () => {
    const cwd = newStarter();
    buildWithNote(cwd);
    const { status, stderr } = os9kit(['boot', 'system.img', '--bootfile', 'system.img'], { cwd });
    expect([status, stderr]).toEqual([0, '']);
    expect(os9kit(['boot', 'build/OS9Boot'], { cwd }).stderr).toContain('given with --bootfile');
  });

  it('boots a disk that was put together with format, os9gen and copy', () => {
    const cwd = newStarter();
    buildWithNote(cwd);
    for (const line of [
      'format made.img --size 8M --sector-size 512 --cluster-size 4',
      'os9gen made.img -z=bootlist',
      'copy -r system.img,CMDS system.img,note made.img,',
    ]) {
      expect(os9kit(line.split(' '), { cwd }).status, line).toBe(0);
    }
    const steps = ['--send', 'list note', '--expect', note];
    expect(os9kit(['boot', 'made.img', ...steps], { cwd }).status).toBe(0);
  });

  it('writes over no file of the user', () => {
    const folder = scratch({ bootlist: 'mine' });
    expect(() => createProject(folder)).toThrow('bootlist: already exists');
    expect(readFileSync(join(folder, 'bootlist'), 'utf8')).toBe('mine');
  });
});

/** Each line typed, and what it prints up to the next prompt. */
const session = [
  ['echo  one "two  three;"', 'one two  three;\n'],
  ['echo a; echo b', 'a\nb\n'],
  ['* a comment', ''],
  ['echo first >log; echo second >+log; list log', 'first\nsecond\n'],
  ['echo third >-log; list <log', 'third\n'],
  ['echo again >log', /^shell: cannot open log\nError #000:218/],
  ['list absent >>errors', /^Error #000:216/],
  ['list errors', 'list: cannot open absent\n'],
  ['echo piped ! list | list', 'piped\n'],
  [
    'alarm >rings & echo meanwhile; wait; list rings',
    /^\+\d+\nmeanwhile\nring 1\nring 2\nring 3\n$/,
  ],
  ['absent; echo not reached', /^shell: cannot run absent\nError #000:216[^\n]*\n$/],
  ['chd CMDS; dir; chd ..', /^shell +dir +echo +list +mdir\nalarm/],
  ['chx /dd; mdir', /^shell: cannot run mdir/],
  ['CHX /dd/cmds; mdir', /\bkernel\b[^]*\bsysgo\b[^]*\bmdir\b/],
  ['echo gone >/nil', ''],
  ['shell <startup', 'os9kit starter system\n'],
  ['signals', 'caught signal 300\n'],
  ['events', 'child: signalling\nparent: woken\n'],
  ['traps', 'the sum is 42\n'],
];

function describeShell(folderOf) {
  let report;
  beforeAll(() => {
    const { image } = buildProject(readManifest(join(folderOf(), 'os9kit.toml')));
    report = bootTest({ image: image.path, steps: session.map(([send]) => ({ send })) });
  });

  it('runs the startup file, and survives the session', () => {
    expect(report.failure).toBeUndefined();
    expect(report.console).toMatch(/^os9kit starter system\n\$ /);
  });

  it.each(session.map((step, index) => [...step, index]))('answers: %s', (_, expected, index) => {
    const output = report.steps[index].output.replace(/\$ $/, '');
    if (expected instanceof RegExp) expect(output).toMatch(expected);
    else expect(output).toBe(expected);
  });
}

describe("the starter's shell", () => describeShell(newStarter));

describe.skipIf(!reference('atari'))("the starter's shell on the real V2.3 kernel", () => {
  const real = (_, name) => join(reference('atari'), 'CMDS/BOOTOBJS', name);
  describeShell(() =>
    newStarter((list) => list.replace(/builtin:(kernel|scf|rbf|pipeman)/g, real)),
  );
});
