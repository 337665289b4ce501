import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { formatAttributes, formatOwner } from '../../src/rbf/attributes.js';
import { Volume } from '../../src/rbf/volume.js';
import { shared } from '../support/needs.js';
import { noise, sha256, treeOf } from './support.js';

function load(name) {
  const bytes = new Uint8Array(gunzipSync(readFileSync(shared(`images/${name}.img.gz`))));
  const facts = JSON.parse(readFileSync(shared(`images/${name}.json`), 'utf8'));
  return { volume: new Volume(new MemoryDevice(bytes, name)), facts };
}

describe.skipIf(!shared('images')).each(['floppy256', 'hard512', 'cluster4', 'fragmented'])(
  'the volume %s, written by OS-9',
  (name) => {
    it('has the listed files, free space and boot', () => {
      const { volume, facts } = load(name);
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

    it('takes a new file, and is as free as before when that is deleted', () => {
      const { volume } = load(name);
      const [tree, space] = [treeOf(volume), volume.freeSpace()];
      volume.writeFile('added', noise(3000));
      volume.rename('added', 'renamed');
      expect(treeOf(new Volume(volume.device))).toEqual({ ...tree, renamed: sha256(noise(3000)) });
      volume.delete('renamed');
      expect(new Volume(volume.device).freeSpace()).toEqual(space);
    });
  },
);
