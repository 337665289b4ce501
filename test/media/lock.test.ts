import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { lockImage } from '../../src/media/lock.js';
import { scratch } from '../support/cli.js';

const holder = join(scratch(), 'holder.cjs');
const children = [];

beforeAll(() => {
  const entryPoints = [join(import.meta.dirname, 'lock-holder.ts')];
  buildSync({ entryPoints, outfile: holder, bundle: true, platform: 'node' });
});

afterEach(() => {
  vi.restoreAllMocks();
  for (const child of children.splice(0)) child.kill('SIGKILL');
});

function start(...words) {
  children.push(
    spawn(process.execPath, [holder, ...words], { stdio: ['pipe', 'pipe', 'inherit'] }),
  );
  return children.at(-1);
}

async function hold(...words) {
  const child = start('hold', ...words);
  await once(child.stdout, 'data');
  return child;
}

function counter() {
  const folder = scratch({ disk: '0' });
  return { folder, path: join(folder, 'disk') };
}

/** Makes every look at the clock a second later, so that no test waits. */
function hurry() {
  let now = Date.now();
  vi.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
}

const allEnded = (...started) => Promise.all(started.map((child) => once(child, 'exit')));

it('lets parallel writers take turns, by whatever name, and leaves nothing behind', async () => {
  const { folder, path } = counter();
  const alias = join(scratch(), 'alias');
  fs.symlinkSync(path, alias);
  await allEnded(...[path, alias, path, alias, path, alias].map((name) => start('count', name)));
  expect(fs.readFileSync(path, 'utf8')).toBe('150');
  expect(fs.readdirSync(folder)).toEqual(['disk']);
});

it('does not deadlock when two commands copy in opposite directions', async () => {
  const [one, other] = [counter().path, counter().path];
  await allEnded(start('pair', one, other), start('pair', other, one));
  expect([one, other].map((path) => fs.readFileSync(path, 'utf8'))).toEqual(['25', '25']);
});

// The killed child is not reaped while this process waits, which only Linux can tell.
it.skipIf(process.platform !== 'linux')(
  'says whom it waits for, and goes on when that one is killed',
  async () => {
    const { folder, path } = counter();
    const child = await hold(path, 'write');
    const onNote = vi.fn(() => child.kill('SIGKILL'));
    lockImage(path, { onNote }).release();
    expect(onNote.mock.calls).toEqual([
      [`${path}: waiting for process ${child.pid} to finish with it`],
    ]);
    expect(fs.readdirSync(folder)).toEqual(['disk']);
  },
);

it('lets readers share, and in the end names the one that keeps a writer out', async () => {
  const { path } = counter();
  const child = await hold(path, 'read');
  lockImage(path).release();
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  hurry();
  expect(() => lockImage(path, { write: true })).toThrow(`process ${child.pid} is still using it`);
});

it('lets readers in beside a mount, and turns writers and other mounts away', async () => {
  const { path } = counter();
  const child = await hold(path, 'write', 'mounted at /mnt');
  lockImage(path).release();
  hurry();
  for (const options of [{ write: true }, { heldFor: 'mounted at /other' }]) {
    expect(() => lockImage(path, options)).toThrow(`is mounted at /mnt by process ${child.pid}`);
  }
});

it("respects another host's ticket only while it is renewed", () => {
  const { folder, path } = counter();
  fs.mkdirSync(join(folder, '.disk.lock'));
  fs.writeFileSync(join(folder, '.disk.lock', `1-A-write-${process.pid}-1-ELSEWHERE`), '');
  const onNote = vi.fn();
  hurry();
  lockImage(path, { write: true, onNote }).release();
  expect(onNote).toHaveBeenCalledOnce();
  expect(fs.readdirSync(folder)).toEqual(['disk']);
});

it('stops a writer whose ticket was taken away', () => {
  const { folder, path } = counter();
  const lock = lockImage(path, { write: true });
  fs.rmSync(join(folder, '.disk.lock'), { recursive: true });
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  expect(() => lock.renew()).toThrow('its lock was removed');
  lock.release();
});

it('works where nothing can be made beside the image', async () => {
  const { folder, path } = counter();
  // Permissions would not stop root; a file in the place of the tickets' folder does.
  fs.writeFileSync(join(folder, '.disk.lock'), '');
  await allEnded(start('count', path), start('count', path));
  expect(fs.readFileSync(path, 'utf8')).toBe('50');
});

it('is shared within a process, and held until its last user is done', () => {
  const { folder, path } = counter();
  const [reader, writer] = [lockImage(path), lockImage(path, { write: true })];
  writer.release();
  writer.release();
  expect(fs.readdirSync(join(folder, '.disk.lock'))).toEqual([expect.stringContaining('write')]);
  reader.release();
  expect(fs.readdirSync(folder)).toEqual(['disk']);
});
