import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { Os9Error } from '../../src/os9/error.js';
import { checkVolume } from '../../src/rbf/check.js';
import { copyIn } from '../../src/rbf/copy-in.js';
import { CopyJob } from '../../src/rbf/copy-job.js';
import { repairVolume } from '../../src/rbf/repair.js';
import { revealSectors } from '../../src/rbf/reveal.js';
import { volumeSources } from '../../src/rbf/volume-sources.js';
import { undeleteAll } from '../../src/rbf/undelete.js';
import { Volume } from '../../src/rbf/volume.js';
import { newVolume, noise, reopen, sha256 } from './support.js';

function stocked(clusterSize) {
  const volume = newVolume({ size: 120 * 256, clusterSize });
  volume.makeDirectory('A/B/C', { parents: true });
  for (const path of ['x', 'A/y', 'A/gone', 'A/B/z', 'A/B/C/w'])
    volume.writeFile(path, noise(600, path));
  volume.delete('A/gone');
  volume.setBoot({ sector: volume.stat('x').sector, size: 0 });
  return volume;
}

/** The bytes that steer a reader: those of LSN 0, the bitmap, descriptors and entries. */
function tenderSpots(volume) {
  const from = (start, length) => Array.from({ length }, (_, index) => start + index);
  const files = [volume.stat(''), ...volume.walk()];
  const entries = files
    .filter((file) => file.isDirectory)
    .flatMap(({ segments, size }) =>
      from(segments[0].sector * 256, size).filter((at) => at % 32 === 0 || at % 32 > 29),
    );
  const descriptors = files.flatMap(({ sector }) => [sector * 256, ...from(sector * 256 + 8, 18)]);
  return [
    ...from(0, 26),
    ...from(0x64, 6),
    ...from(256, 10),
    ...entries,
    ...entries,
    ...descriptors,
  ];
}

/** What `work` returns, or nothing if it fails with a message for the user. */
function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Os9Error)) throw error;
  }
}

const readable = (volume) =>
  (attempt(() => [...volume.walk('', { onFault() {} })]) ?? [])
    .filter((file) => !file.isDirectory && file.size > 0)
    .flatMap(({ sector }) => attempt(() => sha256(volume.fileAt(sector).read(0, Infinity))) ?? []);

it.each([1, 4])(
  'survives mutations, and no repair loses a readable file (clusters of %i)',
  (clusterSize) => {
    const original = stocked(clusterSize);
    const { bytes } = original.device;
    const sectors = [...original.walk()].map(({ sector }) => sector);
    const value = fc.oneof(fc.constantFrom(0, 1, 2, 0x80, 0xff, ...sectors), fc.nat(255));
    const edits = fc.array(fc.tuple(fc.constantFrom(...tenderSpots(original)), value), {
      minLength: 1,
      maxLength: 5,
    });
    const length = fc.option(fc.nat(bytes.length), { freq: 2, nil: undefined });
    const property = fc.property(edits, length, (changes, cut) => {
      const mutated = bytes.slice();
      for (const [position, byte] of changes) mutated[position] = byte;
      const volume = attempt(() => new Volume(new MemoryDevice(mutated.slice(0, cut))));
      if (!volume) return;
      const files = readable(volume);
      checkVolume(volume);
      attempt(() => revealSectors(volume, [0, 20, 50]));
      attempt(() => volume.readBoot());
      attempt(() => undeleteAll(reopen(volume)));
      const job = new CopyJob({ recursive: true });
      attempt(() =>
        copyIn(
          job,
          volumeSources(volume, '', true, () => {}),
          newVolume(),
          '',
        ),
      );
      const written = reopen(volume);
      attempt(() => written.writeFile('A/new', noise(9000)));
      expect(readable(written)).toEqual(expect.arrayContaining(files));
      const discarded = reopen(volume);
      attempt(() => repairVolume(discarded, { discard: true }));
      attempt(() => repairVolume(volume));
      expect(readable(reopen(volume))).toEqual(expect.arrayContaining(files));
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 100) });
  },
);
