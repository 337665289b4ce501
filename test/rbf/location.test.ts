import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parseAttributes } from '../../src/rbf/attributes.js';
import { filesAt, patchFile, readLocation, writeLocation } from '../../src/rbf/located-files.js';
import { expandWildcards, parseLocation } from '../../src/rbf/location.js';
import { matchesWildcard, splitPath } from '../../src/rbf/names.js';
import { scratch } from '../support/cli.js';
import { newVolume, noise, saved, sha256 } from './support.js';

function stocked() {
  const volume = newVolume();
  volume.makeDirectory('SRC');
  for (const path of ['SRC/b.c', 'SRC/A.C', 'SRC/a.h', 'top.c'])
    volume.writeFile(path, noise(1000, path));
  return volume;
}

it('tells a comma of an image from one in a host name', () => {
  const folder = scratch({ 'main.c,v': '', 'main.c': '', 'a,b/plain': '' });
  const at = (name) => join(folder, name);
  copyFileSync(saved(newVolume()), at('a,b/disk'));
  expect(parseLocation(at('main.c,v'))).toEqual({ path: at('main.c,v') });
  expect(parseLocation(at('main.c,new'))).toEqual({ path: at('main.c,new') });
  expect(parseLocation(at('a,b/new'))).toEqual({ path: at('a,b/new') });
  expect(parseLocation(at('a,b/disk,CMDS/dir'))).toEqual({
    image: at('a,b/disk'),
    path: 'CMDS/dir',
  });
  expect(parseLocation('C:\\disks\\none.dsk,CMDS')).toEqual({
    image: 'C:\\disks\\none.dsk',
    path: 'CMDS',
  });
});

it('reads dots and both slashes in a path', () => {
  expect(splitPath('/A\\./B//.../.login')).toEqual(['A', 'B', '..', '..', '.login']);
});

it('matches wildcards without case, at any level', () => {
  expect(expandWildcards(stocked(), 's*/?.c')).toEqual(['SRC/A.C', 'SRC/b.c']);
  expect(() => expandWildcards(stocked(), '*.x')).toThrow('nothing matches');
  expect(matchesWildcard(`${'*a'.repeat(50)}b`, 'a'.repeat(200))).toBe(false);
});

it('walks an image and a folder alike', () => {
  const image = saved(stocked());
  const names = (text) => [...filesAt(text, { recursive: true })].map(({ name }) => name);
  expect(names(`${image},SRC`)).toEqual(
    ['b.c', 'A.C', 'a.h'].map((name) => `${image},SRC/${name}`),
  );
  expect(names(dirname(image))).toEqual([image]);
});

it('writes and reads a location', () => {
  const location = `${saved(stocked())},SRC/new`;
  for (const size of [10, 5000]) {
    writeLocation(location, noise(size));
    expect(readLocation(location)).toEqual(noise(size));
  }
});

it('patches a file in place, and touches only the bytes that differ', () => {
  const volume = stocked();
  const before = volume.device.bytes.slice();
  const patched = noise(1000, 'top.c');
  for (const at of [5, 990]) patched[at] ^= 1;
  patchFile(volume, 'top.c', patched);
  expect(volume.device.bytes.filter((byte, index) => byte !== before[index])).toHaveLength(2);
  expect(sha256(volume.readFile('top.c'))).toBe(sha256(patched));
});

it.each([
  ['e,pe', 0x2f],
  ['npr nw', 0x01],
  ['epenpr', 0x27],
  ['--e-rewr', 0x2f],
  ['$43', 0x43],
])('reads the attributes %s', (text, bits) => expect(parseAttributes(text, 0x0b)).toBe(bits));
