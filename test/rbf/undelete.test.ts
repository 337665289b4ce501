import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Overlay } from '../../src/media/overlay.js';
import { checkVolume } from '../../src/rbf/check.js';
import { extractRecovered, recoverMatching } from '../../src/rbf/recover.js';
import { revealSectors } from '../../src/rbf/reveal.js';
import { findDeleted, undeleteAll } from '../../src/rbf/undelete.js';
import { Volume } from '../../src/rbf/volume.js';
import { scratch } from '../support/cli.js';
import { fixtureVolume, newVolume, noise, reopen, sha256, treeOf } from './support.js';

function stocked(options = {}) {
  const volume = newVolume(options);
  volume.makeDirectory('SRC/OLD', { parents: true });
  for (const path of ['SRC/main.c', 'SRC/OLD/util.c', 'SRC/rain.c'])
    volume.writeFile(path, noise(2000, path));
  return volume;
}

it('recovers a file from a short image with clusters of 32', () => {
  const whole = stocked({ clusterSize: 32 });
  const tree = treeOf(whole);
  whole.delete('SRC/main.c');
  const volume = reopen(whole, 200 * 256);
  expect(findDeleted(volume)).toMatchObject([
    { directory: 'SRC', name: '?ain.c', status: { size: 2000 } },
  ]);
  expect(recoverMatching(volume, 'SRC/main.c')).toEqual(['SRC/main.c']);
  expect(treeOf(reopen(volume))).toEqual(tree);
  expect(checkVolume(reopen(volume)).findings).toEqual([]);
});

it('recovers a whole tree', () => {
  const volume = stocked();
  const before = sha256(volume.device.bytes);
  volume.delete('SRC', { recursive: true });
  recoverMatching(volume, 'SRC');
  expect(sha256(volume.device.bytes)).toBe(before);
});

it("recovers a tree that went the way of OS-9's deldir, to a host folder", () => {
  const original = stocked();
  for (const path of ['SRC/OLD/util.c', 'SRC/OLD']) {
    original.open(path).clearDirectoryBit();
    original.delete(path);
  }
  const [volume, folder] = [new Volume(new Overlay(original.device)), scratch()];
  const paths = undeleteAll(volume);
  expect(paths).toEqual(['SRC/_LD', 'SRC/_LD/_til.c']);
  expect(checkVolume(volume).findings).toEqual([]);
  extractRecovered(volume, paths, folder);
  expect(sha256(readFileSync(join(folder, paths[1])))).toBe(sha256(noise(2000, 'SRC/OLD/util.c')));
});

it('asks which is meant, when two names differ in the lost letter', () => {
  const volume = stocked();
  const { sector } = volume.stat('SRC/rain.c');
  for (const path of ['SRC/main.c', 'SRC/rain.c']) volume.delete(path);
  expect(() => recoverMatching(volume, 'SRC/rain.c')).toThrow(`or ${sector}`);
  recoverMatching(volume, 'SRC/rain.c', { sector });
  expect(treeOf(volume)['SRC/rain.c']).toBe(sha256(noise(2000, 'SRC/rain.c')));
});

it('refuses a file whose sectors have been used again, and does not list a moved one', () => {
  const volume = stocked();
  volume.rename('SRC/OLD/util.c', 'util.c');
  volume.delete('SRC/main.c');
  volume.create('squatter');
  expect(findDeleted(volume)).toMatchObject([{ name: '?ain.c', status: undefined }]);
  expect(() => recoverMatching(volume, 'SRC/main.c')).toThrow('used again');
});

it('recovers files that OS-9 deleted, and leaves the volume sound', () => {
  const { volume } = fixtureVolume('fragmented');
  const tree = treeOf(volume);
  const listed = findDeleted(volume).length;
  expect(listed).toBeGreaterThan(0);
  undeleteAll(volume);
  expect(treeOf(volume)).toMatchObject(tree);
  expect(checkVolume(volume).findings).toEqual([]);
});

it('reveals the owner of a sector inside a fragmented file', () => {
  const { volume, facts } = fixtureVolume('fragmented');
  const { path, segments, fdSector } = facts.entries.find(
    (entry) => entry.type === 'file' && entry.segments.length > 2,
  );
  const uses = revealSectors(volume, [segments[1][0] + 1, fdSector, 1]).flatMap(
    (found) => found.uses,
  );
  expect(uses).toEqual([
    { kind: 'data', path, offset: (segments[0][1] + 1) * 256, segment: 2 },
    { kind: 'descriptor', path },
    { kind: 'system', name: 'the allocation bitmap' },
  ]);
});

it('reveals the deleted file that a free sector was part of', () => {
  const volume = stocked();
  const { sector } = volume.stat('SRC/main.c');
  volume.delete('SRC/main.c');
  expect(revealSectors(volume, [sector + 2, 1000])).toMatchObject([
    { allocated: false, uses: [{ path: '/SRC/?ain.c', offset: 256, deleted: true }] },
    { allocated: false, uses: [] },
  ]);
});
