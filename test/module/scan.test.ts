import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { describeModule } from '../../src/module/describe.js';
import { describeFault, isGood, looksLikeModule, scanModules } from '../../src/module/scan.js';
import { mutationsOf } from '../support/mutations.js';
import {
  ascii,
  filled,
  joined,
  sample6809,
  sample9000,
  sampleModule,
  sampleSystem,
  spoilt,
} from '../support/sample-modules.js';

const [one, two] = [sampleModule('one'), sampleModule('two')];
const found = (bytes) =>
  scanModules(bytes).map((module) => [module.name, module.offset, describeFault(module)]);
const noise = (length) =>
  createCipheriv('aes-128-ctr', filled(16, 1), filled(16, 2)).update(filled(length, 0));

describe('good modules', () => {
  it('are found between junk, a false sync word and padding, at any offset', () => {
    const junk = joined(ascii('boot code'), Uint8Array.of(0x4a, 0xfc), noise(100));
    expect(found(joined(junk, one, filled(7, 0xff), two, filled(64, 0)))).toEqual([
      ['one', 111, undefined],
      ['two', 246, undefined],
    ]);
  });

  it('are not seen in noise, even where it starts with a sync word', () => {
    expect(found(joined(Uint8Array.of(0x4a, 0xfc), noise(4 << 20)))).toEqual([]);
  });

  it('hide a module that they carry as data', () => {
    const carrier = sampleModule('carrier', { size: 0x200 });
    carrier.set(one, 0x100);
    expect(found(joined(carrier, two))).toEqual([
      ['carrier', 0, 'bad CRC'],
      ['two', 0x200, undefined],
    ]);
    expect(found(spoilt(carrier, 0x2f))).toEqual([['carrier', 0, 'bad header parity and CRC']]);
  });

  it('are told from other files by their start', () => {
    expect([one.subarray(0, 48), sample6809('x')].map(looksLikeModule)).toEqual([true, true]);
    const others = [one.subarray(0, 47), spoilt(one, 9), ascii('text'), new Uint8Array()];
    expect(others.filter(looksLikeModule)).toEqual([]);
  });
});

describe('generations', () => {
  it('reads a 6809 module', () => {
    expect(describeModule(scanModules(sample6809('Shell'))[0])).toMatchObject({
      generation: '6809',
      name: 'Shell',
      type: 1,
      language: 1,
      attributes: 0x80,
      revision: 1,
      edition: 5,
      entryOffset: 0x20,
      dataSize: 0x100,
      goodCrc: true,
      goodParity: true,
    });
  });

  it.each([
    [0xf00d, 'big'],
    [0xf00d, 'little'],
    [0x4afc, 'big'],
    [0x4afc, 'little'],
  ])('reads OS-9000 with sync %d, %s-endian', (sync, byteOrder) => {
    const module = sample9000('nine', sync, byteOrder);
    expect(new Uint16Array(module.buffer, 0, 44).reduce((sum, word) => sum ^ word)).toBe(0xffff);
    expect(describeModule(scanModules(joined(one, module))[1])).toMatchObject({
      generation: 'OS-9000',
      byteOrder,
      name: 'nine',
      group: 3,
      user: 4,
      type: 1,
      attributes: 0x80,
      revision: 2,
      edition: 9,
      entryOffset: 0x70,
      dataSize: 0x200,
      stackSize: 0x1000,
      goodCrc: true,
    });
  });
});

describe('damage', () => {
  it.each([
    ['68K', one],
    ['6809', sample6809('one')],
    ['OS-9000', sample9000('one', 0xf00d, 'big')],
  ])('to any one byte of a %s module is seen, and spares its neighbours', (_, module) => {
    for (let at = 0; at < module.length; at++) {
      for (const mask of [0x01, 0x80, 0xff]) {
        const modules = scanModules(joined(two, spoilt(module, at, mask), two));
        expect(modules.map(isGood), `byte ${at}, mask ${mask}`).toEqual([true, false, true]);
      }
    }
  });

  it('leaves a module whole that ends in an inner header, as network descriptors do', () => {
    const outer = sampleModule('outer', { size: 0x100 });
    outer.set(one.subarray(0, -3), 0x80);
    expect(found(spoilt(outer, 0x2f))).toEqual([['outer', 0, 'bad header parity and CRC']]);
  });

  it('is seen in a module between ROM code', () => {
    const rom = joined(noise(50), spoilt(one, 0x2f), noise(50), spoilt(two, 0x70), noise(50));
    expect(found(rom)).toEqual([
      ['one', 50, 'bad header parity and CRC'],
      ['two', 228, 'bad CRC'],
    ]);
  });

  it.each([4, 20, 48, 100])('by a cut after %d bytes is seen', (length) => {
    expect(found(joined(two, one.subarray(0, length)))[1][2]).toBe(`cut off after ${length} bytes`);
  });

  it('by a cut does not swallow the next module', () => {
    expect(found(joined(one.subarray(0, 100), two))).toEqual([
      ['one', 0, 'cut off after 100 bytes'],
      ['two', 100, undefined],
    ]);
  });

  it.each([
    ['in the next module', joined(spoilt(one, 7, 0x40), two)],
    ['after the next module', joined(spoilt(spoilt(one, 6, 1), 7, 0x80), two)],
    ['in padding', joined(spoilt(one, 7, 0x40), filled(0x100, 0xff))],
    ['past the file', spoilt(one, 5)],
  ])('that makes the size end %s leaves it unknown', (_, bytes) => {
    expect(scanModules(bytes)[0].extent).toBe('unknown');
  });

  it('in thousands of overlapping headers is refused', () => {
    const header = sampleModule('big', { size: 1 << 20 }).subarray(0, 0x50);
    expect(() => scanModules(joined(...Array(30_000).fill(header)), 'rom')).toThrow(
      'rom: too many damaged',
    );
  });

  it('of any kind gives modules that lie in order inside the input', () => {
    const boot = joined(
      ...Object.values(sampleSystem()),
      sample6809('a'),
      sample9000('b', 0x4afc, 'little'),
    );
    fc.assert(
      fc.property(mutationsOf(boot), (bytes) => {
        let end = 0;
        for (const module of scanModules(bytes)) {
          expect(describeModule(module).offset).toBeGreaterThanOrEqual(end);
          end = module.offset + module.bytes.length;
        }
        expect(end).toBeLessThanOrEqual(bytes.length);
      }),
      { numRuns: 500 },
    );
  });
});
