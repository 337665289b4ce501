// A system of tiny programs that is the same on either kernel.
import { bootTest } from '../../src/boottest/boot-test.js';
import { guestModule } from '../../src/guest/modules.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { formatVolume } from '../../src/rbf/format.js';
import { assembleModule } from '../support/assemble.js';
import { hasRealOs9, realFile } from '../support/real-os9.js';

/** `Say` prints the string at a0, and `Line` is a buffer. */
export function program(name, body) {
  return assembleModule(`
 psect ${name},(Prgrm<<8)+Objct,ReEnt<<8,1,1024,Start
 vsect
Line ds.b 256
 ends
Say moveq #0,d1
Count addq.l #1,d1
 tst.b 0(a0,d1.l)
 bne.s Count
 moveq #1,d0
 os9 I$WritLn
 rts
Start
${body}
 moveq #0,d1
 os9 F$Exit
 ends`);
}

const lines = (...texts) => `dc.b ${texts.map((text) => `"${text}"`).join(',13,')}`;
const fork = ' moveq #0,d0\n moveq #0,d1\n moveq #3,d3\n moveq #0,d4\n os9 F$Fork';
export const readLine = ' lea Line(a6),a0\n moveq #0,d0\n move.l #256,d1\n os9 I$ReadLn';

/** Forks each line that is typed, with the rest of the line as parameters. */
const shell = `
 lea Ignore(pc),a0
 os9 F$Icpt
 lea Banner(pc),a0
 bsr.w Say
Next lea Prompt(pc),a0
 bsr.w Say
${readLine}
 bcs.s Next
 movea.l a0,a1
Skip cmpi.b #' ',(a1)+
 bhi.s Skip
 move.l d1,d2
${fork}
 bcs.s Next
 os9 F$Wait
 bra.s Next
Ignore os9 F$RTE
Banner ${lines('welcome')},13,0
Prompt dc.b "$ ",0
 align`;

/** As Microware's does: it tries to fork the shell for ever, with `pause` between. */
export const sysgo = (pause = '') =>
  program(
    'sysgo',
    `Again lea Name(pc),a0\n moveq #0,d2\n${fork}\n bcs.s Failed\n os9 F$Wait\n bra.s Again
Failed lea Sorry(pc),a0\n bsr.w Say\n${pause}\n bra.s Again
Name dc.b "shell",0\nSorry ${lines('no shell')},13,0\n align`,
  );

const programs = {
  shell,
  say: ' movea.l sp,a0\n moveq #1,d0\n move.l d5,d1\n os9 I$WritLn',
  quiet: '',
  pages: ` moveq #59,d7\nMore lea Text(pc),a0\n bsr.w Say\n dbra d7,More\n bra.s Done
Text ${lines('line')},13,0\n align\nDone`,
  nap: ' move.l #500,d0\n os9 F$Sleep',
  hang: ' moveq #0,d0\n os9 F$Sleep',
  spin: 'Wait tst.b Line(a6)\n beq.s Wait',
  count: 'Again addq.l #1,d0\n bra.s Again',
  work: 'Again addq.l #1,Line(a6)\n bpl.s Again',
  poll: 'Again moveq #9,d0\n os9 I$Close\n bcs.s Again',
  crash: ' moveq #42,d3\n movea.l #$F00000,a0\n tst.b (a0)',
};

let shared;
function sharedModules() {
  shared ??= {
    init: createInit(),
    ...Object.fromEntries(['console', 'disk', 'clock'].map((name) => [name, guestModule(name)])),
    term: createDescriptor('term', 'scf', { pagePause: true }),
    dd: createDescriptor('dd', 'rbf'),
    sysgo: sysgo(),
    ...Object.fromEntries(
      Object.entries(programs).map(([name, body]) => [name, program(name, body)]),
    ),
  };
  return shared;
}

export const kernels = [
  { kernel: 'builtin', isAbsent: false },
  { kernel: 'real', isAbsent: !hasRealOs9('v3.2') },
];

/** `modules` replaces those of its names; one that is undefined is left out. */
export function smallBoot(kernel = 'builtin', modules = {}) {
  const real = (name) => realFile('v3.2', `CMDS/BOOTOBJS/${name}`);
  const system =
    kernel === 'real'
      ? { kernel: real('dker000s'), ioman: real('ioman_DEV'), scf: real('scf'), rbf: real('rbf') }
      : { kernel: guestModule('kernel'), scf: guestModule('scf'), rbf: guestModule('rbf') };
  return Buffer.concat(
    Object.values({ ...system, ...sharedModules(), ...modules }).filter(Boolean),
  );
}

export function bootSmall(kernel, steps, { modules = {}, ...options } = {}) {
  const image = formatVolume(new MemoryDevice(new Uint8Array(1 << 18), 'disk')).device;
  return bootTest({ image, bootfile: smallBoot(kernel, modules), steps, timeout: 0.3, ...options });
}
