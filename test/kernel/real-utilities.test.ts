// Microware's utilities that look into the kernel must see in ours what they see in theirs.
import { describe, expect, it } from 'vitest';
import { hasRealOs9, runOnRealOs9 } from '../support/real-os9.js';
import { assemble } from './harness.js';

/** Leaves an event, a data module and two interrupt routines behind. */
const furnish = assemble(` use conformance.d
 psect furnish,(Prgrm<<8)+Objct,(ReEnt+SupStat+Ghost)<<8,1,1024,Start
 use routines.d
 string a0,"gate"
 moveq #5,d0
 moveq #Ev$Creat,d1
 moveq #-1,d2
 moveq #2,d3
 os9 F$Event
 string a0,"shared"
 moveq #100,d0
 move.w #ReEnt<<8,d1
 move.w #$333,d2
 os9 F$DatMod
 lea Start(pc),a0
 movea.w #$1000,a3
 moveq #100,d0
 moveq #9,d1
 os9 F$IRQ
 moveq #26,d0
 moveq #3,d1
 os9 F$IRQ
 finish
 ends
`);

const lines = (text, pattern) => text.split('\n').filter((line) => pattern.test(line));
const withoutAddresses = (text) => text.replace(/\b(0x)?00[\dA-F]{6}\b/gi, 'ADDRESS');
const column = (text, ...numbers) =>
  lines(text, /./).map((line) => numbers.map((number) => line.trim().split(/ +/).at(number)));

/** Each command, and the part of its output that does not depend on addresses, IDs or time. */
const views = {
  furnish: (text) => text,
  'sleep 5000 &': (text) => /^\+\d+$/m.test(text),
  events: (text) => column(text, 1, 2, 3, 4, 5).slice(1),
  irqs: (text) => lines(withoutAddresses(text), /furnish/),
  'mdir -e': (text) => lines(withoutAddresses(text), / (shared|furnish|shell|sleep|mdir)$/),
  'procs -e': (text) => column(text, 2, 3, 5, 6, -2, -1),
  'mfree -e': (text) => lines(text, /^(Minimum|Total)/),
  'debug echo hi': withoutAddresses,
  't 3': withoutAddresses,
  g: (text) => lines(withoutAddresses(text), /^hi$|>/),
  q: (text) => text,
};

describe.each(['v2.3', 'v3.2'])('the utilities of %s', (system) => {
  it.skipIf(!hasRealOs9(system))('show the same on both kernels', () => {
    const [real, builtin] = [undefined, 'builtin'].map((kernel) => {
      const options = { kernel, files: { 'CMDS/furnish': furnish } };
      const { outputs } = runOnRealOs9(system, Object.keys(views), options);
      const seen = Object.entries(views).map(([command, view], at) => [command, view(outputs[at])]);
      return Object.fromEntries(seen);
    });
    expect(builtin).toEqual(real);
    expect([real.irqs.length, real['mdir -e'].length]).toEqual([2, 5]);
    expect(real.events.flat()).toContain('gate');
  });
});
