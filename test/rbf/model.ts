// Random operations, and a file system too simple to be wrong to compare a volume with.
import fc from 'fast-check';
import { expect } from 'vitest';
import { errorOf, noise, sha256 } from './support.js';

/** Every sector size and several cluster sizes, small enough to fill up. */
export const geometries = [
  ...[256, 512, 1024, 2048, 4096, 8192, 16384, 32768].map((sectorSize) => ({
    sectorSize,
    size: 120 * sectorSize,
  })),
  ...[2, 4, 8, 32].map((clusterSize) => ({ clusterSize, size: (120 + clusterSize * 9 + 1) * 256 })),
  { sectorSize: 512, clusterSize: 4, size: 203 * 512 },
  // Nearly all in use, so that files lie around the end of the first bitmap sector.
  { size: 2120 * 256, ballast: 1990 * 256 },
  { preset: 'coco' },
  { preset: 'universal' },
];

const pick = fc.nat(1000);
const name = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'x'.repeat(28));
/** In sectors, mostly not whole. */
const amount = fc.oneof(
  fc.nat(4),
  fc.nat(40_000).map((parts) => parts / 1000),
);
const kinds = ['put', 'put', 'put', 'makdir', 'delete', 'move', 'write', 'resize', 'trim'];

export const operations = fc.record({
  kind: fc.constantFrom(...kinds),
  pick,
  otherPick: pick,
  name,
  amount,
  offset: amount,
});

export class Model {
  /** By path; a directory is null. */
  files = new Map();

  copy() {
    return Object.assign(new Model(), { files: new Map(this.files) });
  }

  paths(test) {
    return [...this.files.keys()].filter((path) => test(this.files.get(path)));
  }

  within(root) {
    return [...this.files.keys()].filter((path) => `${path}/`.startsWith(`${root}/`));
  }

  tree() {
    const entries = [...this.files];
    return Object.fromEntries(
      entries.map(([path, bytes]) => [path, bytes ? sha256(bytes) : 'directory']),
    );
  }
}

function resized(bytes, size) {
  const result = new Uint8Array(size);
  result.set(bytes.subarray(0, size));
  return result;
}

/** Does one operation on both; `unit` is the sector size. */
export function perform(operation, volume, model, unit) {
  const { files } = model;
  const choose = (paths, index) => paths[index % paths.length];
  const directory = choose(['', ...model.paths((bytes) => !bytes)], operation.otherPick);
  const target = [directory, operation.name].filter(Boolean).join('/');
  const [any, file] = [() => true, Boolean].map((test) =>
    choose(model.paths(test), operation.pick),
  );
  const [size, offset] = [operation.amount, operation.offset].map((count) =>
    Math.round(count * unit),
  );
  const data = noise(size, operation.pick);
  const actions = {
    put() {
      const put = () => volume.writeFile(target, data, { replace: true });
      if (files.get(target) === null) return expect(errorOf(put)).toBe('E$FNA');
      put();
      files.set(target, data);
    },
    makdir() {
      const make = () => volume.makeDirectory(target);
      if (files.has(target)) return expect(errorOf(make)).toBe('E$CEF');
      make();
      files.set(target, null);
    },
    delete() {
      if (!any) return;
      volume.delete(any.toUpperCase(), { recursive: true });
      for (const path of model.within(any)) files.delete(path);
    },
    move() {
      if (!any || any === target) return;
      const move = () => volume.rename(any, target, { replace: true });
      const fits = files.get(any)
        ? files.get(target) !== null
        : !target.startsWith(`${any}/`) && !files.get(target) && model.within(target).length < 2;
      if (!fits) return expect(errorOf(move)).toMatch(/FNA|DNE|BPNam/);
      move();
      for (const path of model.within(any)) {
        files.set(target + path.slice(any.length), files.get(path));
        files.delete(path);
      }
    },
    write() {
      if (!file || size === 0) return;
      volume.open(file).write(offset, data);
      const bytes = resized(files.get(file), Math.max(files.get(file).length, offset + size));
      bytes.set(data, offset);
      files.set(file, bytes);
    },
    resize() {
      if (!file) return;
      volume.open(file).resize(size);
      files.set(file, resized(files.get(file), size));
    },
    trim: () => file && volume.open(file).trim(),
  };
  actions[operation.kind]();
}
