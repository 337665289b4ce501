import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { describeModule } from '../../src/module/describe.js';
import { readDescriptor } from '../../src/module/descriptor.js';
import { fieldsOf, readField, setFields } from '../../src/module/fields.js';
import { moduleHeader } from '../../src/module/header.js';
import { initTable, namesIn, readInit } from '../../src/module/init.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { sealModule } from '../../src/module/seal.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { ascii } from '../support/sample-modules.js';

const valuesOf = (module) => describeModule(scanModules(module)[0]).fields;
const offsetsOf = (module) =>
  Object.fromEntries(fieldsOf(module).map(({ name, offset }) => [name, offset]));
const term = createDescriptor('term', 'scf');

describe('offsets are those of the manuals', () => {
  it.each([
    [
      'scf',
      {
        port: 0x30,
        fileManager: 0x38,
        driver: 0x3a,
        deviceType: 0x48,
        pagePause: 0x4f,
        baud: 0x5d,
        outputDevice: 0x5e,
        tabSize: 0x63,
      },
    ],
    [
      'rbf',
      {
        drive: 0x49,
        cylinders: 0x4e,
        segmentSize: 0x56,
        sectorSize: 0x5c,
        control: 0x5e,
        sectorOffset: 0x68,
        maxTransfer: 0x74,
      },
    ],
    ['sbf', { bufferCount: 0x4b, blockSize: 0x4c, processPriority: 0x50, scsiOptions: 0x58 }],
    ['pipe', { bufferSize: 0x4a }],
  ])('in a %s descriptor', (deviceClass, offsets) => {
    const module = createDescriptor('x', deviceClass, { driver: 'any' });
    expect(offsetsOf(module)).toMatchObject(offsets);
    expect(readDescriptor(module)).toMatchObject({ name: 'x', deviceClass, driver: 'any' });
    expect(isGood(scanModules(module)[0])).toBe(true);
  });

  it('in init', () => {
    expect(offsetsOf(createInit())).toMatchObject({
      firstProgram: 0x3e,
      console: 0x42,
      clock: 0x46,
      cpu: 0x52,
      compatibility: 0x68,
      memoryListOffset: 0x6a,
      ioManager: 0x76,
      preIo: 0x78,
    });
  });
});

describe('init', () => {
  it('is made from fields in any spelling, with a memory list', () => {
    const fields = {
      'first-program': 'shell',
      SYSTEM_DEVICE: '/h0',
      extensions: ['fpu', 'ssm'],
      clock: '',
    };
    const init = readInit(
      createInit(fields, [
        { start: '$400', end: '4M', name: 'RAM' },
        { start: '8M', end: '9M', access: 4 },
      ]),
    );
    expect(init).toMatchObject({
      firstProgram: 'shell',
      systemDevice: '/h0',
      console: '/term',
      clock: '',
    });
    expect(namesIn(init.extensions)).toEqual(['fpu', 'ssm']);
    expect(init.memory).toMatchObject([
      { type: 1, start: 0x400, end: 0x400000, name: 'RAM', blockSize: 4096, access: 1 },
      { start: 0x800000, name: '', access: 4 },
    ]);
  });

  it('does not take the strings of an older, shorter table for fields', () => {
    const module = new Uint8Array(0x90);
    moduleHeader.write(module, { systemRevision: 1, type: 12, nameOffset: 0x80 });
    initTable.write(module, { firstProgram: 0x6a, console: 0x70 });
    module.set(ascii('sysgo\0/term-and-more\0\0init'), 0x6a);
    expect(readInit(module)).toMatchObject({
      firstProgram: 'sysgo',
      ioManager: '',
      preIo: '',
      memory: [],
    });
    expect(() => setFields(module, { ioManager: 'x' })).toThrow('init has no field "ioManager"');
  });
});

describe('setting fields', () => {
  it('changes one byte and the CRC for a number', () => {
    const edited = setFields(term, { pageLength: 66 });
    const changed = [...term.keys()].filter(
      (at) => term[at] !== edited[at] && at < term.length - 3,
    );
    expect(changed).toEqual([0x50]);
  });

  it.each([
    ['baud', '19200', 0x0f],
    ['baud', '$10', 0x10],
    ['baud', '0x32', 0x32],
    ['echo', 'OFF', 0],
    ['pagePause', 'on', 1],
    ['echo', false, 0],
    ['quitChar', '^y', 0x19],
    ['port', '0xFFFE3000', 0xfffe3000],
  ])('reads %s=%s', (name, value, stored) => {
    expect(valuesOf(setFields(term, { [name]: value }))[name]).toBe(stored);
  });

  it('keeps the size for a shorter string and grows for a longer one', () => {
    expect(setFields(term, { driver: 'sc1' })).toHaveLength(term.length);
    const grown = setFields(term, { driver: 'sc68681new' });
    expect(valuesOf(grown)).toEqual({ ...valuesOf(term), driver: 'sc68681new' });
    expect(grown.length % 2).toBe(0);
  });

  it('leaves a string alone that is also the name', () => {
    const edited = setFields(term, { outputDevice: 't1' });
    expect([readDescriptor(edited).name, valuesOf(edited).outputDevice]).toEqual(['term', 't1']);
  });

  it.each([
    [
      () => setFields(term, { pagePuase: 0 }),
      'term has no field "pagePuase"; did you mean "pagePause"?',
    ],
    [() => setFields(term, { vector: 256 }), 'vector: "256" is not a whole number from 0 to 255'],
    [() => setFields(term, { vector: -1 }), 'is not a whole number'],
    [() => setFields(term, { driver: 5 }), 'driver: 5 is not text'],
    [() => setFields(term, { driver: 'ドライバ' }), 'cannot hold'],
    [() => createInit({}, [{ start: 0 }]), 'needs an "end"'],
    [() => createInit({}, [{ end: 1, blockSize: 17 }]), 'not a multiple of 16'],
    [() => createDescriptor('mt0', 'sbf'), 'needs a "driver"'],
    [() => createDescriptor('a b', 'scf'), 'is not a module name'],
  ])('refuses a mistake (%#)', (work, message) => {
    expect(work).toThrow(message);
  });

  it.each([
    ['init', createInit({}, [{ end: '1M', name: 'RAM' }])],
    ['a descriptor', term],
  ])('works on %s whatever it holds', (_, module) => {
    fc.assert(
      fc.property(mutationsOf(module), fc.nat(), (bytes, choice) => {
        fc.pre(bytes.length > moduleHeader.size + 3);
        const fields = fieldsOf(sealModule(bytes));
        const field = fields[choice % fields.length];
        const value = field?.isString ? 'new' : field?.unit;
        const edited = field && unlessRefused(() => setFields(bytes, { [field.name]: value }));
        if (edited) expect(readField(edited, field)).toBe(value);
      }),
      { numRuns: 300 },
    );
  });
});
