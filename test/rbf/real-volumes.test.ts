import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatAttributes, formatOwner } from '../../src/rbf/attributes.js';
import { checkVolume } from '../../src/rbf/check.js';
import { copy } from '../../src/rbf/copy.js';
import { withVolume } from '../../src/rbf/location.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { Volume } from '../../src/rbf/volume.js';
import { scratch } from '../support/cli.js';
import { reference } from '../support/needs.js';
import { fixturePath, fixtureVolume, noise, sha256, treeOf } from './support.js';

describe.each(['floppy256', 'hard512', 'cluster4', 'fragmented'])(
  'the volume %s, written by OS-9',
  (name) => {
    it('has the listed files, free space and boot', () => {
      const { volume, facts } = fixtureVolume(name);
      const found = [...volume.walk()].map((file) => ({
        path: `/${file.path}`,
        size: file.size,
        attributes: formatAttributes(file.attributes),
        owner: formatOwner(file.owner),
        fdSector: file.sector,
        segments: file.segments.map(({ sector, count }) => [sector, count]),
        ...(file.isDirectory ? {} : { sha256: sha256(volume.readFile(file.path)) }),
      }));
      const byPath = (one, other) => one.path.localeCompare(other.path);
      expect(facts.entries.sort(byPath)).toMatchObject(found.sort(byPath));
      expect(facts).toMatchObject({ ...volume.freeSpace(), volumeName: volume.name });
      expect(volume.boot && sha256(volume.readBoot())).toBe(facts.bootSha256 ?? undefined);
    });

    it('extracts with the listed hashes, and is intact', () => {
      const { volume, facts } = fixtureVolume(name);
      const folder = scratch();
      expect(copy([`${fixturePath(name)},`], folder, { recursive: true }).losses).toEqual([]);
      for (const { path, sha256: hash } of facts.entries.filter(({ type }) => type === 'file')) {
        expect(sha256(readFileSync(join(folder, path))), path).toBe(hash);
      }
      expect(checkVolume(volume).findings).toEqual([]);
    });

    it('takes a new file, and is as free as before when that is deleted', () => {
      const { volume } = fixtureVolume(name);
      const [tree, space] = [treeOf(volume), volume.freeSpace()];
      volume.writeFile('added', noise(3000));
      volume.rename('added', 'renamed');
      expect(treeOf(new Volume(volume.device))).toEqual({ ...tree, renamed: sha256(noise(3000)) });
      volume.delete('renamed');
      expect(new Volume(volume.device).freeSpace()).toEqual(space);
    });
  },
);

it.skipIf(!reference('nitros9'))(
  'extracts the NitrOS-9 disks, whose modules have good CRCs',
  () => {
    const folder = join(reference('nitros9'), 'archive/packages/l2upgrade');
    const disks = readdirSync(folder).filter((name) => name.endsWith('.dsk'));
    const counts = disks.map((disk) => {
      const out = scratch();
      const { files, losses } = copy([`${join(folder, disk)},`], out, { recursive: true });
      expect(losses).toEqual([]);
      expect(withVolume(join(folder, disk), {}, checkVolume)).toMatchObject({
        files,
        findings: [],
      });
      const modules = readdirSync(out, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .flatMap((entry) => [...scanModules(readFileSync(join(entry.parentPath, entry.name)))]);
      return {
        files,
        good: modules.filter(isGood).length,
        bad: modules.filter((module) => !isGood(module)).length,
      };
    });
    const total = (key) => counts.reduce((sum, count) => sum + count[key], 0);
    expect([total('files'), total('bad')]).toEqual([224, 0]);
    expect(total('good')).toBeGreaterThan(100);
  },
);
