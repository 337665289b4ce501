import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readBytes } from '../../src/media/device.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { Overlay } from '../../src/media/overlay.js';
import { noise } from '../support/sample-images.js';

it('shows its writes, also past the end, and leaves its base alone', () => {
  const range = fc.tuple(fc.nat(3000), fc.integer({ min: 1, max: 900 }));
  const property = fc.property(fc.array(range), range, (writes, [from, count]) => {
    const overlay = new Overlay(new MemoryDevice(noise(2000), 'base', false));
    const model = new MemoryDevice(noise(2000));
    for (const [place, length] of writes) {
      for (const device of [overlay, model]) device.write(place, noise(length, place));
    }
    expect(overlay.size).toBe(model.size);
    expect(Buffer.compare(readBytes(overlay, from, count), readBytes(model, from, count))).toBe(0);
  });
  fc.assert(property);
});
