import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkBoot } from '../../src/bootfile/check.js';
import { describeFinding } from '../../src/bootfile/findings.js';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { sealModule } from '../../src/module/seal.js';
import { mutationsOf } from '../support/mutations.js';
import {
  ascii,
  filled,
  joined,
  name6809,
  sample6809,
  sampleModule,
  sampleSystem,
  spoilt,
} from '../support/sample-modules.js';

const system = sampleSystem();

/** The findings for the sample system with modules replaced, added or (if null) taken out. */
function check(changes) {
  const entries = Object.entries({ ...system, ...changes }).filter(([, bytes]) => bytes);
  let end = 0;
  const parts = entries.map(([entry, { length: size }], index) => {
    end += size;
    return { entry, offset: end - size, size, list: 'list', line: index + 1 };
  });
  return checkBoot(joined(...entries.map(([, bytes]) => bytes)), parts);
}

const port = (name, fields) =>
  createDescriptor(name, 'scf', { vector: 70, irqLevel: 3, irqPriority: 5, ...fields });

function kernelV3() {
  const kernel = Uint8Array.from(system.kernel);
  new DataView(kernel.buffer).setUint32(0x64, 68030);
  return sealModule(kernel);
}

it.each([
  ['a sound system', {}],
  ['padding', { pad: filled(100, 0xff) }],
  ['names in another case', { init: createInit({ console: '/TERM', systemDevice: '/DD/SYS' }) }],
  [
    'no disk and no clock',
    { init: createInit({ systemDevice: '', clock: '' }), dd: null, clock: null },
  ],
  ['one vector shared properly', { t1: port('t1', { port: 1 }), t2: port('t2', { port: 2 }) }],
  [
    'two names for one port',
    { t1: port('t1', { irqPriority: 0 }), t2: port('t2', { irqPriority: 0 }) },
  ],
  ["a user's program", { game: sampleModule('game', { group: 5 }) }],
])('finds nothing in %s', (_, changes) => {
  expect(check(changes)).toEqual([]);
});

it.each([
  [
    'damaged',
    { scf: spoilt(system.scf, 0x70) },
    'list:4: error: scf: bad CRC; take a good copy, or if',
  ],
  ['damaged', { scf: spoilt(system.scf, 9) }, 'list:4: error: scf: bad header parity and CRC'],
  ['damaged', { scf: system.scf.subarray(0, 100) }, 'list:4: error: scf: cut off after 100 bytes'],
  ['not-a-module', { text: ascii('text') }, 'list:11: warning: no module in the 4 bytes at $'],
  ['not-a-module', { empty: new Uint8Array() }, 'list:11: warning: empty is empty'],
  [
    'odd-address',
    { odd: filled(1, 0), last: sampleModule('last') },
    'list:12: warning: last: starts at an odd',
  ],
  ['mixed-generations', { old: sample6809('old') }, 'old: is a module for 6809 in a boot for 68K'],
  [
    'no-kernel',
    { kernel: null },
    'boot: warning: the boot has no module named "kernel"; add your kernel',
  ],
  ['no-init', { init: null }, 'no module named "init"'],
  [
    'init-names-absent',
    { term: null },
    'list:2: warning: init: its console "term" is not in the boot; add it',
  ],
  ['init-names-absent', { dd: null }, 'its system disk "dd"'],
  [
    'init-names-absent',
    { init: createInit({ clock: 'clok' }) },
    'its clock "clok" is not in the boot; add it to the bootlist; did you mean "clock"?',
  ],
  [
    'init-names-absent',
    { sysgo: null },
    'its first program "sysgo" is not in the boot; add it to the bootlist, unless it is on /dd',
  ],
  ['init-names-absent', { kernel: kernelV3() }, 'its I/O manager "IOMan"'],
  ['descriptor-names-absent', { disk: null }, 'list:8: warning: dd: its driver "disk"'],
  ['descriptor-names-absent', { scf: null }, 'term: its file manager "scf"'],
  [
    'descriptor-names-absent',
    { t1: port('t1', { outputDevice: 't9' }) },
    't1: its output device "t9"',
  ],
  [
    'duplicate',
    { again: sampleModule('SYSGO') },
    'list:11: warning: SYSGO: is in the boot twice: both are revision 0, so the earlier one of line 10 wins',
  ],
  [
    'duplicate',
    { again: sampleModule('sysgo', { revision: 2 }) },
    'list:10: warning: sysgo: is in the boot twice: revision 2 of line 11 wins',
  ],
  [
    'owner',
    { rbf: sampleModule('rbf', { type: 13, group: 1 }) },
    'list:5: warning: rbf: is a system module owned by 1.0, not by group 0; run fixmod -uo=0.0',
  ],
  [
    'interrupt-clash',
    { t1: port('t1'), t2: port('t2', { irqLevel: 4 }) },
    'list:12: warning: t2: has vector 70 at level 4, and t1 has it at level 3',
  ],
  [
    'interrupt-clash',
    { t1: port('t1', { irqPriority: 0 }), t2: port('t2', { port: 2 }) },
    't2: shares vector 70 with t1, but priority 0 claims it for t1 alone',
  ],
])('trips %s (%#)', (name, changes, text) => {
  const findings = check(changes);
  expect(findings.map((finding) => finding.check)).toEqual([name]);
  expect(describeFinding(findings[0], 'boot')).toContain(text);
});

it('asks a 6809 boot for no kernel, but for its drivers', () => {
  const body = joined(name6809('RBF'), name6809('CC3Disk'));
  const descriptor = sample6809('D0', {
    type: 15,
    fields: [0, 20, 0, 23, 0xff, 7, 0xff, 0x40],
    body,
  });
  expect(checkBoot(joined(sample6809('RBF', { type: 13 }), descriptor))).toMatchObject([
    { module: 'D0', missing: 'CC3Disk' },
  ]);
});

it('gives a cure for whatever it finds in modules with any content', () => {
  const mutants = Object.values(system).map((module) =>
    fc.oneof(
      fc.constant(module),
      mutationsOf(module).map((bytes) => (bytes.length > 52 ? sealModule(bytes) : bytes)),
    ),
  );
  fc.assert(
    fc.property(fc.tuple(...mutants), (modules) => {
      for (const finding of checkBoot(joined(...modules))) expect(finding.cure).toMatch(/\w/);
    }),
    { numRuns: 300 },
  );
});
