import { spawn, spawnSync } from 'node:child_process';
import { linkSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { installBoot } from '../../src/bootfile/install.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formatVolume } from '../../src/rbf/format.js';
import { program, smallBoot } from '../boottest/small-system.js';
import { toyBoot, attach } from '../machine/toy-system.js';
import { launcher, os9kit, scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';

const touch = ` movea.l sp,a0\n moveq #Write_,d0\n moveq #3,d1\n os9 I$Create`;
const shout = ` lea Text(pc),a0\n bsr.w Say\n bra.s Done\nText dc.b "<&",27,"[2J",13,0\n align\nDone`;

function project(files = {}) {
  const image = new Uint8Array(1 << 18);
  const modules = { touch: program('touch', touch), shout: program('shout', shout) };
  installBoot(formatVolume(new MemoryDevice(image, 'disk')), smallBoot('builtin', modules));
  const cwd = scratch({ 'disk.img': image, ...files });
  const boot = (...args) => os9kit(['boot', 'disk.img', ...args], { cwd });
  return { cwd, image, boot, read: (name) => readFileSync(join(cwd, name)) };
}

describe('boot', () => {
  it('runs flags and scripts in the order given, and says which kernel ran', () => {
    const { boot } = project({ steps: 'expect one\r\nsend say two\r\n' });
    expect(boot('--send', 'say one', '--script', 'steps', '--expect', 'two')).toMatchObject({
      status: 0,
      stderr: '',
      stdout: `welcome\n$ say one\none\n$ say two\ntwo\n$\npassed disk.img: 4 steps
  ran the built-in kernel, 68000, 8 MiB\n`,
    });
  });

  it('names the cure when Node cannot give it WebAssembly memory', () => {
    const { cwd } = project();
    const confined = (NODE_OPTIONS) =>
      spawnSync(
        'sh',
        ['-c', 'ulimit -v 4000000; exec "$@"', '', process.execPath, launcher, 'boot', 'disk.img'],
        {
          cwd,
          env: { ...process.env, GITHUB_ACTIONS: '', NODE_OPTIONS },
          encoding: 'utf8',
        },
      );
    const { status, stderr } = confined('');
    const cure = /^os9kit: no address space.* NODE_OPTIONS=(\S+)\n$/.exec(stderr)?.[1];
    expect([status, confined(cure).status]).toEqual([2, 0]);
    expect(confined('--jitless').stderr).toContain('os9kit: the emulator needs WebAssembly');
  });

  it('changes the image only with --write', () => {
    const { boot, read, image, cwd } = project();
    expect(boot('--send', 'touch new').status).toBe(0);
    expect(Buffer.compare(read('disk.img'), image)).toBe(0);
    expect(boot('--send', 'touch new', '--write', '--date', '1994-03-27 14:05').status).toBe(0);
    expect(os9kit(['dir', '-e', 'disk.img,'], { cwd }).stdout).toMatch(/94.03.27.*new/);
  });

  it('reports a failure as text, JSON, JUnit and a log, with no raw control code', () => {
    const { boot, read } = project();
    const steps = ['--send', 'shout', '--expect', '"never"', '--send', 'quiet'];
    const text = boot(...steps, '--junit', 'out.xml', '--log', 'out.log');
    expect(text.status).toBe(1);
    expect(text.stdout).toContain('FAILED disk.img: unmet expectation');
    expect(text.stdout).toMatch(/step +expect "\\"never\\""\n +console +welcome\n/);
    expect(read('out.log').toString()).toBe('welcome\n$ shout\n<&\x1b[2J\n$ ');
    const xml = read('out.xml').toString();
    expect(xml).toContain('tests="4" failures="1" errors="0" skipped="1"');
    expect(xml).toContain('&#60;&#38;\\x1B[2J');
    expect(text.stdout + xml).not.toContain('\x1b');
    const { failure } = JSON.parse(boot(...steps, '--json').stdout);
    expect(failure.kind).toBe('unmet expectation');
  });

  it('writes no report over a disk image', () => {
    const { image } = project();
    const { boot, read } = project({ 'other.img': image });
    expect(boot('--log', 'other.img').stderr).toContain('other.img: is a disk image');
    expect(Buffer.compare(read('other.img'), image)).toBe(0);
  });

  it('does not write to one image under two names', () => {
    const { boot, cwd } = project();
    linkSync(join(cwd, 'disk.img'), join(cwd, 'twin.img'));
    expect(boot('--write', '--disk', 'd1=twin.img').stderr).toContain('through two drives');
  });

  it('takes paths inside an image', () => {
    const { cwd } = project({ extra: program('extra', shout), steps: 'send extra\nexpect <&' });
    const run = (line) => os9kit(line.split(' '), { cwd });
    run('copy extra steps disk.img,');
    const inputs = '--bootfile disk.img,OS9Boot --add disk.img,extra --script disk.img,steps';
    expect(run(`boot disk.img, ${inputs} --write --log disk.img,log`).status).toBe(0);
    expect(run('list disk.img,log').stdout).toContain('$ extra');
  });

  it.each([
    [['--log', './disk.img'], 'is also an input'],
    [['--log', 'out', '--junit', 'out'], 'is also another output'],
    [['--disk', 'd1'], 'is not NAME=IMAGE'],
    [['--disk', 'd1=absent.img'], 'absent.img: no such file'],
    [['--date', '1999-02-30'], 'is not a date'],
    [['--interactive'], 'needs a terminal'],
  ])('refuses %j in one line', (args, message) => {
    const { status, stderr } = project().boot(...args);
    expect([status, stderr.split('\n')]).toEqual([2, [expect.stringContaining(message), '']]);
  });
});

describe.skipIf(process.platform !== 'linux' || !tool('script'))('boot --interactive', () => {
  /** On a pseudo-terminal, types each reply when its cue appears. `stty -g` runs before and after. */
  function converse(cwd, args, replies) {
    const command = `stty -g; "${process.execPath}" "${launcher}" boot -i ${args}; echo "status $?"; stty -g`;
    const env = { ...process.env, NO_COLOR: '1', SHELL: '/bin/sh' };
    const child = spawn('script', ['-qec', command, '/dev/null'], { cwd, env, timeout: 60_000 });
    let [screen, seen] = ['', 0];
    child.stdout.on('data', (bytes) => {
      screen += bytes;
      if (replies.length === 0 || !screen.includes(replies[0][0], seen)) return;
      seen = screen.length;
      child.stdin.write(replies.shift()[1]);
    });
    return new Promise((resolve) => {
      child.on('close', () => {
        const lines = screen.trim().split(/\r*\n/);
        resolve({ lines, isRestored: lines[0] === lines.at(-1) });
      });
    });
  }

  it('passes keys on, and ends at Ctrl-]', async () => {
    const { lines, isRestored } = await converse(project().cwd, 'disk.img', [
      ['$ ', 'say hellp\x7fo\r'],
      ['hello\r', '\x1d'],
    ]);
    expect(lines).toEqual(expect.arrayContaining(['hello', 'status 0']));
    expect(isRestored).toBe(true);
  });

  it('restores the terminal after a crash', async () => {
    const main = `${attach('term')} moveq #'?',d0\n bsr.w PutChar\n moveq #D$READ,d7\n bsr.w Drive\n illegal`;
    const cwd = scratch({ toy: toyBoot(main) });
    const { lines, isRestored } = await converse(cwd, '--bootfile toy', [['?', 'x']]);
    expect(lines).toContainEqual(expect.stringContaining('crash: illegal instruction'));
    expect(lines).toContain('status 1');
    expect(isRestored).toBe(true);
  });
});
