import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { moduleHeader, moduleName, programHeader } from '../../../src/module/header.js';
import { os9kit, scratch } from '../../support/cli.js';

const sources = {
  'main.a': ' use <board.d>\n psect main,$101,$8000,1,0,Go\nGo: moveq #Code+Extra,d1\n bra Leave\n',
  'leave.a': ' psect\nLeave: os9 F$Exit\n',
  'defs/board.d': 'Code equ 5\n',
};

function project(files = {}) {
  const cwd = scratch({ ...sources, ...files });
  const run = (line, more = {}) => os9kit(line.split(' '), { cwd, ...more });
  return { run, path: (name) => join(cwd, name), read: (name) => readFileSync(join(cwd, name)) };
}

describe('r68 and l68', () => {
  it('take the options of real makefiles', () => {
    const { run, read } = project({
      'out/STB/keep': '',
      list: '* comment\r\nmain.r\r\n-l=leave.r\r\n',
    });
    expect(run('r68 -qb -u=defs -aExtra=$10 -m2 main.a -o=main.r')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(run('r68 leave.a -O=leave.r -l').stdout).toMatch(/0000=4E40 0000 +Leave: os9/);
    const linked = run(
      'l68 -z=list -gu=1.2 -p=577 -e=7 -R=3 -M=3k -S -g -swam -n=other -O=out/prog',
    );
    expect(linked).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringMatching(/Leave +COD 00000056/),
    });
    const module = read('out/prog');
    const header = {
      group: 1,
      user: 2,
      permissions: 0x577,
      edition: 7,
      revision: 3,
      attributes: 0xc0,
    };
    expect(moduleHeader.read(module)).toMatchObject(header);
    expect([moduleName(module), programHeader.read(module).stackSize]).toEqual(['other', 3072]);
    expect(module.toString('hex', 0x4e, 0x5a)).toBe('72156000000451fc4e400006');
    expect(moduleName(read('out/STB/prog.stb'))).toBe('other.stb');
    expect(run('l68 -r=FF800000 leave.r -o=rom -m=rom.map').status).toBe(0);
    expect(read('rom').toString('hex', 0, 4)).toBe('4e400006');
    expect(String(read('rom.map'))).toMatch("'program' psect from file: leave.r");
  });

  it('take the owner from GRPUSER when -gu is absent', () => {
    const { run, read } = project({ 'one.a': ' psect one,$101,0,0,0,0' });
    run('r68 one.a -o=one.r');
    run('l68 one.r -o=one', { env: { GRPUSER: '1.0' } });
    expect(moduleHeader.read(read('one'))).toMatchObject({ group: 1, user: 0 });
  });

  it('write the same ROF twice under SOURCE_DATE_EPOCH', () => {
    const { run, read } = project();
    run('r68 leave.a -o=leave.r', { env: { SOURCE_DATE_EPOCH: '946684798' } });
    expect(read('leave.r').toString('hex', 12, 18)).toBe('630c1f173b3a');
  });

  it('show each error under its line, and write nothing', () => {
    const { run, path } = project({
      'bad.a': ' psect\nm macro\n\tmoveq\t#\\1,d0 \x1b\n endm\n m 999\n',
    });
    expect(run('r68 bad.a -o=bad.r')).toMatchObject({
      status: 1,
      stderr: [
        'bad.a:3:9: error: 999 does not fit in a byte',
        '  |         moveq   #999,d0 \\x1B',
        '  |                  ^',
        '  in macro m, called at bad.a:5\n',
      ].join('\n'),
    });
    expect(existsSync(path('bad.r'))).toBe(false);
    const reported = run('r68 bad.a --json', { env: { GITHUB_ACTIONS: 'true' } });
    expect(JSON.parse(reported.stdout).diagnostics).toMatchObject([{ line: 3, column: 9 }]);
    expect(reported.stderr).toMatch('::error file=bad.a,line=3,col=9::');
  });

  it('name an undefined symbol and its psect', () => {
    const { run, path } = project();
    run('r68 -u=defs -aExtra main.a -o=main.r');
    const stderr = 'main.r: error: in psect main, "Leave" is not defined\n';
    expect(run('l68 main.r -o=prog')).toMatchObject({ status: 1, stderr });
    expect(existsSync(path('prog'))).toBe(false);
  });

  it.each([
    ['r68 leave.a -o=./leave.a', 'is also an input'],
    ['r68 leave.a -m9', '"9" is no processor'],
    ['r68 absent.a', 'absent.a: no such file'],
    ['l68 leave.a', 'is no ROF or library'],
  ])('refuse %s', (line, message) => {
    const { run, read } = project();
    expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(String(read('leave.a'))).toBe(sources['leave.a']);
  });
});
