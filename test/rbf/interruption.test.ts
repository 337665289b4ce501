import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { checkVolume } from '../../src/rbf/check.js';
import { patchFile } from '../../src/rbf/located-files.js';
import { repairVolume } from '../../src/rbf/repair.js';
import { undeleteAll } from '../../src/rbf/undelete.js';
import { Volume } from '../../src/rbf/volume.js';
import { Model, operations, perform } from './model.js';
import { clock, errorOf, newVolume, noise, reopen, sha256, treeOf } from './support.js';

/** Takes `left` sectors and then fails: for good, as a kill does, or once, as a full host disk does. */
class FailingDevice extends MemoryDevice {
  constructor(bytes, sectorSize, left, recovers = false) {
    super(bytes.slice(), 'disk');
    Object.assign(this, { sectorSize, left, recovers });
  }

  write(position, bytes) {
    const taken = bytes.subarray(0, this.left * this.sectorSize);
    if (taken.length > 0) super.write(position, taken);
    this.left -= Math.ceil(taken.length / this.sectorSize);
    if (taken.length === bytes.length) return;
    if (this.recovers) this.left = Infinity;
    throw new Error('stopped');
  }
}

/** The volume as it is left by a stop before each sector that `work` writes, and at the end. */
function* everyStop(volume, work) {
  for (let left = 0, stopped = true; stopped; left++) {
    const device = new FailingDevice(volume.device.bytes, volume.identification.sectorSize, left);
    const error = errorOf(() => work(new Volume(device, { clock, unchecked: true })));
    stopped = error === 'stopped';
    if (!stopped) expect(error).toBeUndefined();
    yield reopen({ device });
  }
}

function stocked(geometry) {
  const volume = newVolume({ size: 80 * 1024, ...geometry });
  volume.makeDirectory('A/SUB', { parents: true });
  volume.makeDirectory('B');
  for (const path of ['A/one', 'A/SUB/two', 'B/three', 'gone'])
    volume.writeFile(path, noise(700, path));
  // The next entry in B needs a new sector.
  for (let index = 0; index < 5; index++) volume.writeFile(`B/f${index}`, noise(9, index));
  const { segments } = volume.writeFile('OS9Boot', noise(900), { contiguous: true }).stat();
  volume.setBoot({ sector: segments[0].sector, size: 900 });
  volume.delete('gone');
  return volume;
}

const jobs = {
  create: (volume) => volume.writeFile('B/new', noise(1500)),
  replace: (volume) => volume.writeFile('A/one', noise(1200), { replace: true }),
  'replace the boot': (volume) => volume.writeFile('OS9Boot', noise(600, 2), { replace: true }),
  'delete the boot': (volume) => volume.delete('OS9Boot'),
  'patch to a new size': (volume) => patchFile(volume, 'A/one', noise(800, 3)),
  'delete a tree': (volume) => volume.delete('A', { recursive: true }),
  rename: (volume) => volume.rename('A/one', 'A/uno'),
  move: (volume) => volume.rename('A/one', 'B/one'),
  'move over a file': (volume) => volume.rename('A/one', 'B/three', { replace: true }),
  'move a directory': (volume) => volume.rename('A/SUB', 'B/SUB'),
  append: (volume) => volume.open('A/one').write(700, noise(3000)),
  cut: (volume) => volume.open('A/one').resize(10),
  undelete: (volume) => undeleteAll(volume),
  'copy a tree': (volume) =>
    volume.transaction(() => {
      volume.makeDirectory('C/D', { parents: true });
      for (const name of ['C/x', 'C/D/y', 'B/z']) volume.writeFile(name, noise(600, name));
      volume.rename('A/one', 'C/D/one');
      volume.writeFile('C/late', noise(10));
      volume.writeFile('C/late', noise(10), { replace: true });
    }),
};

const harmless = ['leak', 'too-many-links', 'second-name'];
const kindsIn = (volume) => checkVolume(volume).findings.map(({ kind }) => kind);

describe.each([{}, { clusterSize: 4 }, { sectorSize: 512 }])('on %j', (geometry) => {
  it.each(Object.keys(jobs))('a stop at any sector of "%s" leaves every file whole', (name) => {
    const volume = stocked(geometry);
    const states = [...everyStop(volume, jobs[name])];
    const [before, after] = [treeOf(volume), treeOf(states.at(-1))];
    const boots = [volume, states.at(-1)].map((end) => end.boot && sha256(end.readBoot()));
    expect(after).not.toEqual(before);
    for (const state of states) {
      const tree = treeOf(state);
      for (const path of new Set(Object.keys({ ...before, ...after, ...tree }))) {
        expect([before[path], after[path]], path).toContain(tree[path]);
      }
      const survivors = Object.values(before).filter((hash) => Object.values(after).includes(hash));
      expect(Object.values(tree)).toEqual(expect.arrayContaining(survivors));
      expect(boots).toContain(state.boot && sha256(state.readBoot()));
      expect(kindsIn(state).filter((kind) => !harmless.includes(kind))).toEqual([]);
      expect(repairVolume(state).findings).toEqual([]);
      expect(Object.values(treeOf(state))).toEqual(expect.arrayContaining(survivors));
    }
  });
});

it.each(Object.keys(jobs))('a failed write in "%s" is taken back, byte for byte', (name) => {
  const { bytes } = stocked({}).device;
  const short = bytes.subarray(0, 70 * 256);
  for (let left = 0; ; left++) {
    const device = new FailingDevice(short, 256, left, true);
    const volume = new Volume(device, { clock });
    const tree = treeOf(volume);
    if (errorOf(() => jobs[name](volume)) === undefined) return expect(left).toBeGreaterThan(0);
    expect(Buffer.compare(device.bytes, short)).toBe(0);
    expect(treeOf(volume)).toEqual(tree);
  }
});

it('a stop at any sector of random transactions leaves only files that once were', () => {
  const wholeFiles = operations.filter(({ kind }) => !['write', 'resize'].includes(kind));
  const batch = fc.array(
    wholeFiles.map((one) => ({ ...one, amount: one.amount / 10 })),
    { minLength: 6, maxLength: 12 },
  );
  const property = fc.property(batch, batch, (first, second) => {
    const [volume, model] = [newVolume({ size: 80 * 1024 }), new Model()];
    for (const operation of first) perform(operation, volume, model, 256);
    const hashes = new Set(Object.values(model.tree()));
    const work = (stopping) => {
      const next = model.copy();
      stopping.transaction(() => {
        for (const operation of second) {
          perform(operation, stopping, next, 256);
          for (const hash of Object.values(next.tree())) hashes.add(hash);
        }
      });
    };
    for (const state of everyStop(volume, work)) {
      expect(Object.values(treeOf(state)).filter((hash) => !hashes.has(hash))).toEqual([]);
      expect(kindsIn(state).filter((kind) => !harmless.includes(kind))).toEqual([]);
    }
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 8) });
});

it('takes back more old bytes than it keeps in memory, when a source fails at its end', () => {
  const volume = newVolume({ size: 24 * 1024 ** 2, sectorSize: 1024 });
  volume.device.bytes.fill(0xe5, 64 * 1024);
  const before = sha256(volume.device.bytes);
  const size = 20 * 1024 ** 2;
  const read = (offset, target) => {
    if (offset + target.length === size) throw new Error('gone');
    target.fill(1);
  };
  expect(errorOf(() => volume.writeFile('big', { size, read }))).toBe('gone');
  expect(sha256(volume.device.bytes)).toBe(before);
});

it('commits nothing when a failure inside a transaction is caught too late to be harmless', () => {
  const volume = newVolume();
  const halfDone = () =>
    volume.transaction(() => {
      volume.create('first');
      volume.create('bad name');
    });
  expect(errorOf(() => volume.transaction(() => errorOf(halfDone)))).toBe('E$BPNam');
  expect(treeOf(volume)).toEqual({});
});
