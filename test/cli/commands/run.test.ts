import { spawn, spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { filter, guest } from '../../kernel/run/support.js';
import { launcher, os9kit, scratch } from '../../support/cli.js';
import { tool } from '../../support/needs.js';

const cwd = scratch({
  lines: filter('I$ReadLn', 'I$WritLn'),
  big: guest(' quit 256'),
  lost: guest(' moveq #2,d6\n put I$Write,"",3,"oh "\n quit E$PNNF'),
  yes: guest('Again say "y"\n bra.s Again'),
  ask: guest(' say "name?"\n moveq #0,d6\n get I$ReadLn,"got",80\nAgain bra.s Again'),
});
const command = `"${process.execPath}" "${launcher}" run`;
const shell = (line) => spawnSync('sh', ['-c', line], { cwd, encoding: 'utf8', timeout: 60_000 });

describe('run', () => {
  it('never gives 0 for a failure, and names the error on a line of its own', () => {
    expect(os9kit(['run', 'big'], { cwd })).toMatchObject({
      status: 255,
      stderr: 'os9kit: big: exit status 256\n',
    });
    expect(os9kit(['run', 'lost', '--not-ours'], { cwd })).toMatchObject({
      status: 216,
      stderr: 'oh \nos9kit: lost: path name not found (E$PNNF, 216)\n',
    });
  });

  it('traces calls on standard error', () => {
    const { stdout, stderr } = os9kit(['run', '--trace', 'calls', 'lines'], { cwd, input: 'a\n' });
    expect(stdout).toBe('a\n');
    expect(stderr).toContain('I$WritLn(path=1, count=2, data="a\\r") -> count=2\n');
  });

  it('refuses an assignment without a name', () => {
    expect(os9kit(['run', '--env', 'A', 'lines'], { cwd })).toMatchObject({
      status: 2,
      stderr: 'os9kit: --env: "A" is not NAME=VALUE\n',
    });
  });

  it.skipIf(!tool('sh'))('waits for a slow pipe, and ends quietly on a closed one', () => {
    expect(shell(`(echo a; sleep 1; echo b) | ${command} lines`).stdout).toBe('a\nb\n');
    expect(shell(`${command} yes | head -1`)).toMatchObject({ stdout: 'y\n', stderr: '' });
  });

  it.skipIf(!tool('script')).each([
    ['\x03', 3],
    ['\x1d', 130],
  ])('edits a line at a terminal, ends at %j, and restores the terminal', async (key, status) => {
    const line = `stty -g; ${command} ask; echo "status $?"; stty -g`;
    const env = { ...process.env, SHELL: '/bin/sh' };
    const child = spawn('script', ['-qec', line, '/dev/null'], { cwd, env, timeout: 60_000 });
    const replies = [
      ['name?', 'hellp\x7fo\r'],
      ['got', key],
    ];
    let screen = '';
    child.stdout.on('data', (bytes) => {
      screen += bytes;
      if (replies.length > 0 && screen.includes(replies[0][0]))
        child.stdin.write(replies.shift()[1]);
    });
    await new Promise((resolve) => child.on('close', resolve));
    const lines = screen.trim().split(/\r*\n/);
    expect(lines).toEqual(expect.arrayContaining(['got = [hello|]', `status ${status}`]));
    expect(lines.at(-1)).toBe(lines[0]);
  });
});
