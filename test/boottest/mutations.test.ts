import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bootTest } from '../../src/boottest/boot-test.js';
import { scanModules } from '../../src/module/scan.js';
import { sealModule } from '../../src/module/seal.js';
import { smallBoot } from './small-system.js';

const firstMutableByte = 8;

it('gives a verdict on a boot whose modules hold garbage under good CRCs', () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 8 });
  const property = fc.property(fc.nat(9), changes, (index, bytesToSet) => {
    const bootfile = smallBoot();
    const { bytes } = scanModules(bootfile)[index];
    for (const [at, value] of bytesToSet) {
      bytes[firstMutableByte + (at % (bytes.length - firstMutableByte))] = value;
    }
    sealModule(bytes);
    const { passed, failure } = bootTest({ bootfile, steps: [{ send: 'say a' }], timeout: 0.02 });
    expect(passed).toBe(failure === undefined);
  });
  fc.assert(property, { numRuns: 25 });
});
