// Math and the FPU as programs meet them on the built-in kernel.
import { describe, expect, it } from 'vitest';
import { moduleHeader } from '../../../src/module/header.js';
import { hasRealOs9, realFile, runOnRealOs9 } from '../../support/real-os9.js';
import { sampleModule } from '../../support/sample-modules.js';
import { hasRealKernel, runProgram } from '../harness.js';

const dividing = `
 use conformance.d
 program dividing
 moveq #15,d0
 moveq #0,d1
 string a0,"math"
 try F$TLink,"link"
 moveq #100,d0
 moveq #7,d1
 tcall 15,T$LDiv
 show "quotient",d0
 suba.l a0,a0
 lea Catches(pc),a1
 os9 F$STrap
 moveq #1,d0
 tcall 15,T$LtoD
 moveq #0,d2
 moveq #0,d3
 tcall 15,T$DDiv
 finish
Overflow say "overflow"
 quit 7
Catches dc.w 7*4,Overflow-*-4
 dc.w -1
 ends
`;

// Our assembler has no FPU mnemonics.
const interrupted = `
 use conformance.d
ToFp0 macro
 dc.w $F200,$4000 fmove.l d0,fp0
 endm
FromFp0 macro
 dc.w $F200,$6000 fmove.l fp0,d0
 endm
 program interrupted
 lea Intercept(pc),a0
 os9 F$Icpt
 moveq #5,d0
 ToFp0
 os9 F$ID
 move.w #300,d1
 os9 F$Send
 nap 2
 FromFp0
 show "fp0",d0
 finish
Intercept moveq #9,d0
 ToFp0
 say "signal"
 os9 F$RTE
 ends
`;

describe.each([
  ['builtin', false],
  ['real', !hasRealKernel],
])('on the %s kernel', (kernel, skip) => {
  const shipped = (path) => (kernel === 'real' ? [realFile('v3.2', path)] : []);

  it.skipIf(skip)('a program links to math, and catches its overflow', () => {
    expect(runProgram(dividing, { kernel, modules: shipped('CMDS/math') }).output).toMatch(
      /link: ok\nquotient = 0000000E\noverflow\nexit = 0007/,
    );
  });

  it.skipIf(skip)('an intercept routine shares the FPU registers with its program', () => {
    const options = { kernel, modules: shipped('CMDS/BOOTOBJS/fpu'), init: { extensions: 'fpu' } };
    expect(runProgram(interrupted, options).output).toContain('signal\nfp0 = 00000009\n');
  });
});

it.skipIf(!hasRealOs9('v3.2'))(
  "the SDK's utilities that use the FPU print what they do with the fpu module",
  () => {
    const commands = ['fixmod -ue=2 sample', 'fixmod -us=3k sample', 'free'];
    const [builtin, real] = ['builtin', undefined].map((kernel) =>
      runOnRealOs9('v3.2', commands, { files: { sample: sampleModule('sample') }, kernel }),
    );
    expect(moduleHeader.read(builtin.volume.readFile('sample')).edition).toBe(2);
    expect(builtin.outputs).toEqual(real.outputs);
  },
);
