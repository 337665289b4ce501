import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { describeModule } from '../../src/module/describe.js';
import { fixModules } from '../../src/module/fix.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { FaultError } from '../../src/os9/error.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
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
const code = ascii('some ROM code.');
const boot = joined(...Object.values(sampleSystem()));
const after = (bytes, edits) => scanModules(fixModules(bytes, edits).bytes).map(describeModule);

describe('repair', () => {
  it.each([
    ['68K', one, 0x2e],
    ['6809', sample6809('one'), 8],
    ['OS-9000', sample9000('one', 0x4afc, 'little'), 0x56],
  ])('restores the parity and CRC of a %s module', (_, module, parityOffset) => {
    expect(fixModules(spoilt(spoilt(module, parityOffset), -1)).bytes).toEqual(module);
  });

  it('leaves the rest of a ROM as it is', () => {
    const rom = (module) => joined(code, module, code, two, filled(9, 0xff));
    expect(fixModules(rom(spoilt(one, -2))).bytes).toEqual(rom(one));
  });

  it('restores a damaged sync word', () => {
    expect(fixModules(joined(two, spoilt(one, 0))).bytes).toEqual(joined(two, one));
  });

  it.each([
    [joined(spoilt(one, 7, 0x40), two), 'size cannot be trusted'],
    [one.subarray(0, 100), 'cut off after 100 bytes'],
  ])('is refused where the end is in doubt (%#)', (bytes, message) => {
    expect(() => fixModules(bytes)).toThrow(FaultError);
    expect(() => fixModules(bytes)).toThrow(message);
  });

  it('refuses or makes every module good, whatever the damage', () => {
    fc.assert(
      fc.property(mutationsOf(joined(boot, sample6809('a'))), (bytes) => {
        const fixed = unlessRefused(() => fixModules(bytes).bytes);
        fc.pre(fixed !== undefined);
        expect(fixed).toHaveLength(bytes.length);
        expect(scanModules(fixed).filter((module) => !isGood(module))).toEqual([]);
      }),
    );
  });
});

describe('edits', () => {
  it('change the header of every module, or of the one named', () => {
    const edits = { group: 300, user: 400, permissions: 0x777, attributes: 0xa0, revision: 5 };
    expect(after(joined(one, two), edits)).toMatchObject([edits, { ...edits, goodCrc: true }]);
    expect(after(joined(one, two), { only: 'TWO', edition: 2, stackSize: 4096 })).toMatchObject([
      { edition: 7, stackSize: 1024 },
      { edition: 2, stackSize: 4096, goodCrc: true },
    ]);
  });

  it('work on the other generations', () => {
    const edits = { revision: 3, edition: 8 };
    for (const module of [sample6809('a'), sample9000('a', 0xf00d, 'little')]) {
      expect(after(module, edits)).toMatchObject([{ ...edits, attributes: 0x80, goodCrc: true }]);
    }
  });

  it('find the one module that has a field', () => {
    const init = after(boot, { fields: { console: '/t1' } }).find(({ name }) => name === 'init');
    expect(init.fields.console).toBe('/t1');
  });

  it('let a module grow in a file of modules, or into padding', () => {
    const edits = { only: 'one', name: 'much_longer' };
    expect(after(joined(one, two), edits).map(({ name }) => name)).toEqual(['much_longer', 'two']);
    expect(after(joined(code, one, filled(32, 0xff), two), edits)).toMatchObject([
      { name: 'much_longer', offset: 14, goodCrc: true },
      { name: 'two', offset: 174 },
    ]);
  });

  it.each([
    [joined(code, one, two), { only: 'one', name: 'longer' }, 'one has no room to grow'],
    [joined(one, two), { edition: 1 }, 'say which module to change, with -l=NAME: one, two'],
    [boot, { fields: { vector: 1 } }, '-l=NAME: term, dd'],
    [boot, { only: 'scf', stackSize: 1 }, 'only a program has a stack size'],
    [one, { name: 'a/b' }, 'is not a module name'],
    [sample6809('a'), { group: 0, user: 0 }, 'has no owner'],
    [sample6809('a'), { revision: 16 }, 'revisions to $F'],
    [sample6809('a'), { name: 'b' }, '68K modules only'],
  ])('are refused when they do not fit (%#)', (bytes, edits, message) => {
    expect(() => fixModules(bytes, edits)).toThrow(message);
  });
});
