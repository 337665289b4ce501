import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkVolume } from '../../src/rbf/check.js';
import { Volume } from '../../src/rbf/volume.js';
import { geometries, Model, operations, perform } from './model.js';
import { errorOf, newVolume, treeOf } from './support.js';

const batches = fc.array(fc.array(operations, { minLength: 1, maxLength: 3 }), {
  minLength: 20,
  maxLength: 40,
});

it.each(geometries)('agrees with a model under random operations: %j', (geometry) => {
  const property = fc.property(batches, (transactions) => {
    const volume = newVolume(geometry);
    const unit = volume.identification.sectorSize;
    let model = new Model();
    if (geometry.ballast) {
      volume.create('ballast').reserve(geometry.ballast);
      model.files.set('ballast', new Uint8Array(0));
    }
    for (const batch of transactions) {
      const next = model.copy();
      const before = volume.device.bytes.slice();
      const error = errorOf(() =>
        volume.transaction(() => {
          for (const operation of batch) perform(operation, volume, next, unit);
          expect(treeOf(volume)).toEqual(next.tree());
        }),
      );
      if (error === undefined) model = next;
      else {
        expect(error).toMatch(/^E\$(Full|SLF)$/);
        expect(Buffer.compare(volume.device.bytes, before)).toBe(0);
      }
    }
    const reopened = new Volume(volume.device);
    expect(treeOf(reopened)).toEqual(model.tree());
    expect(checkVolume(reopened).findings).toEqual([]);
    expect(volume.freeSpace()).toEqual(reopened.freeSpace());
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 2) });
});
