import fc from 'fast-check';
import { expect, it } from 'vitest';
import { crcPreset, hasGoodCrc, storedCrc, updateCrc, writeCrc } from '../../src/module/crc.js';
import { ascii, joined, spoilt } from '../support/sample-modules.js';

function bitByBit(bytes) {
  let crc = 0xffffff;
  for (const byte of bytes) {
    crc ^= byte << 16;
    for (let bit = 0; bit < 8; bit++)
      crc = ((crc << 1) ^ (crc & 0x800000 ? 0x800063 : 0)) & 0xffffff;
  }
  return crc;
}

it('gives the published check value of CRC-24/OS-9', () => {
  const module = ascii('123456789...');
  writeCrc(module);
  expect(storedCrc(module)).toBe(0x200fa5);
});

it('equals the bit-by-bit definition, however the input is split', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 70, size: 'max' }), fc.uint8Array(), (first, second) => {
      expect(updateCrc(updateCrc(crcPreset, first), second)).toBe(bitByBit(joined(first, second)));
    }),
  );
});

it('accepts what it wrote, and no change of one byte', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 3 }),
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      (bytes, at, mask) => {
        writeCrc(bytes);
        expect(hasGoodCrc(bytes)).toBe(true);
        expect(hasGoodCrc(spoilt(bytes, at % bytes.length, mask))).toBe(false);
      },
    ),
  );
});
