import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  findHostPath,
  makeHostFolder,
  readHostFile,
  replaceHostFile,
  writeHostFile,
} from '../../src/os9/host-files.js';
import { scratch } from '../support/cli.js';

it('keeps the old file, and leaves no other, when a replacement fails', () => {
  const folder = scratch({ only: 'old' });
  const fail = (temporary) => {
    fs.writeFileSync(temporary, 'half');
    throw new Error('stopped');
  };
  expect(() => replaceHostFile(join(folder, 'only'), fail)).toThrow('stopped');
  expect(fs.readdirSync(folder)).toEqual(['only']);
  expect(fs.readFileSync(join(folder, 'only'), 'utf8')).toBe('old');
});

it("replaces a link's target, and keeps its mode", () => {
  const folder = scratch({ target: 'old' });
  fs.chmodSync(join(folder, 'target'), 0o750);
  fs.symlinkSync('target', join(folder, 'link'));
  writeHostFile(join(folder, 'link'), 'new');
  expect(fs.readFileSync(join(folder, 'target'), 'utf8')).toBe('new');
  expect(fs.statSync(join(folder, 'target')).mode & 0o777).toBe(0o750);
});

it('names the file and the cause of a refusal', () => {
  const folder = scratch({ locked: 'x', big: Buffer.alloc(2 ** 20 + 1) });
  fs.chmodSync(join(folder, 'locked'), 0o444);
  expect(() => writeHostFile(join(folder, 'locked'), 'y')).toThrow('locked: is read-only');
  expect(() => writeHostFile(join(folder, 'no/file'), 'y')).toThrow('file: no such file or folder');
  expect(() => readHostFile(folder)).toThrow(`${folder}: is a folder`);
  expect(() => readHostFile(join(folder, 'big'), 2 ** 20)).toThrow('limit of 1 MiB');
});

it('makes a folder with its parents, also a second time', () => {
  const path = join(scratch({ file: '' }), 'a/b/c');
  makeHostFolder(path);
  makeHostFolder(path);
  expect(fs.readdirSync(path)).toEqual([]);
  expect(() => makeHostFolder(join(path, '../../../file'))).toThrow('file: already exists');
});

it.skipIf(!fs.existsSync('/proc/self'))('gives up on a folder that cannot be made', () => {
  expect(() => makeHostFolder('/proc/os9kit/deeper')).toThrow('/proc/os9kit: ');
});

it('finds a path spelt with backslashes and in another case', () => {
  const folder = scratch({ 'CMDS/Init': 'found' });
  expect(fs.readFileSync(findHostPath(folder, 'cmds\\INIT'), 'utf8')).toBe('found');
  expect(findHostPath(folder, 'cmds\\other')).toBeUndefined();
});
