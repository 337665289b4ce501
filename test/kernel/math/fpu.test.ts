// The same 68881 code under QEMU and on our CPU with the emulator behind its line-F exception.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Cpu } from '../../../src/cpu/cpu.js';
import { GuestMemory } from '../../../src/kernel/guest-memory.js';
import { emulateFpu } from '../../../src/kernel/math/fpu.js';
import { Registers } from '../../../src/kernel/registers.js';
import { scratch } from '../../support/cli.js';
import { tool } from '../../support/needs.js';

const [origin, slotSize] = [0x10000, 64];
const hasTools = ['m68k-linux-gnu-as', 'qemu-m68k'].every(tool);

/** Each case is lines of GNU assembler that leave results in the slot at a5. */
function build(cases) {
  const size = cases.length * slotSize;
  const body = cases.map(
    (lines) => `fmove.l #0,fpcr; fmove.l #0,fpsr; ${lines}; lea ${slotSize}(a5),a5`,
  );
  const source = [
    '.globl _start; _start: lea results,a5',
    ...body,
    `moveq #4,d0; moveq #1,d1; move.l #results,d2; move.l #${size},d3; trap #0`,
    'moveq #1,d0; moveq #0,d1; trap #0',
    'table: .long 10,20,30,40,table+4,table+8',
    `.bss; .balign 4; results: .space ${size}\n`,
  ];
  const cwd = scratch({ 'a.s': source.join('\n') });
  const run = (name, line) => execFileSync(`m68k-linux-gnu-${name}`, line.split(' '), { cwd });
  run('as', '-m68040 --register-prefix-optional a.s -o a.o');
  run('ld', `-Ttext=${origin.toString(16)} a.o -o a`);
  run('objcopy', '-O binary -j .text a a.bin');
  return cwd;
}

const slotsOf = (bytes) =>
  Buffer.from(bytes)
    .toString('hex')
    .match(new RegExp(`.{${2 * slotSize}}`, 'g'));
const onQemu = (folder) =>
  slotsOf(execFileSync('qemu-m68k', ['-cpu', 'm68040', join(folder, 'a')]));

function onOurs(folder, unimplemented = () => {}) {
  const cpu = new Cpu({ model: 68020, ramSize: 1 << 21 });
  const kernel = { machine: { observer: { unimplemented } } };
  const call = {
    kernel,
    memory: new GuestMemory(cpu.memory),
    process: {},
    registers: new Registers(),
  };
  cpu.memory.writeBytes(origin, readFileSync(join(folder, 'a.bin')));
  [cpu.pc, cpu.a[7]] = [origin, origin];
  cpu.onException = ({ instructionAddress }) => {
    call.registers.values.set(cpu.registers);
    call.registers.pc = instructionAddress;
    if (!emulateFpu(call)) cpu.requestStop();
    cpu.registers.set(call.registers.values);
    cpu.pc = call.registers.pc;
    return true;
  };
  cpu.run(1e6);
  return slotsOf(cpu.memory.readBytes(cpu.d[2], cpu.d[3]));
}

function expectAgreement(cases) {
  const folder = build(cases);
  const [ours, theirs] = [onOurs(folder), onQemu(folder)];
  expect(ours).toHaveLength(cases.length);
  const differences = cases.flatMap((lines, index) =>
    ours[index] === theirs[index] ? [] : [{ lines, ours: ours[index], qemu: theirs[index] }],
  );
  expect(differences.slice(0, 4)).toEqual([]);
}

const extended = (head, mantissa) =>
  `#0x${head.toString(16).padStart(4, '0')}0000${mantissa.toString(16).padStart(16, '0')}`;
const [topBit, bias] = [1n << 63n, 0x3fff];
const mantissas = fc
  .tuple(fc.noBias(fc.bigInt(0n, topBit - 1n)), fc.constantFrom(0n, 0n, 10n, 39n, 60n))
  .map(([bits, zeros]) => topBit | ((bits >> zeros) << zeros));
const within = (spread) =>
  fc
    .tuple(fc.constantFrom(0, 0x8000), fc.integer({ min: -spread, max: spread }), mantissas)
    .map(([sign, power, mantissa]) => extended(sign | (bias + power), mantissa));
const special = fc.constantFrom(...[0, 0x8000, 0x7fff, 0xffff].map((head) => extended(head, 0n)));
const numbers = fc.oneof(within(2), within(40), within(160), within(1100));
const roundings = fc.constantFrom(0x00, 0x10, 0x20, 0x30);

/** The assembler takes no 96-bit constants, so they go by way of the stack. */
const load = (value, register) =>
  `${value
    .slice(3)
    .match(/.{8}/g)
    .reverse()
    .map((long) => `move.l #0x${long},-(sp)`)
    .join('; ')}; fmove.x (sp)+,${register}`;
const conditions = (at) =>
  ['eq', 'ogt', 'olt', 'un'].map((name, index) => `fs${name} ${at + index}(a5)`).join('; ');

describe.skipIf(!hasTools)('the FPU', () => {
  it('calculates as QEMU does, in each rounding mode and precision', () => {
    const names = fc.constantFrom(
      ...'fadd fsub fmul fdiv fsqrt fint fintrz fabs fneg fsadd fdmul fddiv'.split(' '),
    );
    const operand = fc.oneof(
      { arbitrary: within(3), weight: 4 },
      { arbitrary: within(50), weight: 4 },
      special,
    );
    const cases = fc.sample(
      fc.tuple(names, operand, operand, roundings, fc.constantFrom(0, 0, 0x40, 0x80)),
      2500,
    );
    expectAgreement(
      cases.map(([name, left, right, mode, precision]) =>
        [
          load(left, 'fp2'),
          load(right, 'fp5'),
          `fmove.l #${mode | (/^f(add|sub|mul|div|sqrt)$/.test(name) ? precision : 0)},fpcr`,
          `${name}.x fp5,fp2; ${conditions(12)}`,
          // The two differ in the bits of a new NaN and of infinity.
          'fbun 1f; fmove.d fp2,16(a5); fmove.x fp2,(a5); bclr #7,4(a5); 1:',
        ].join('; '),
      ),
    );
  });

  it('converts to and from each format as QEMU does', () => {
    const reals = fc.tuple(fc.constantFrom('s', 'd'), numbers, roundings);
    const integers = fc.oneof(
      ...Object.entries({ b: 5, w: 13, l: 29 }).map(([size, spread]) =>
        fc.tuple(fc.constant(size), within(spread), roundings),
      ),
    );
    expectAgreement(
      fc
        .sample(fc.oneof(reals, integers), 1200)
        .map(
          ([size, value, mode]) =>
            `${load(value, 'fp1')}; fmove.l #${mode},fpcr; fmove.${size} fp1,(a5); fmove.${size} (a5),fp7; fmove.d fp7,16(a5)`,
        ),
    );
  });

  it('takes remainders and numbers apart, and compares, as QEMU does', () => {
    const names = fc.constantFrom('fmod', 'frem', 'fgetexp', 'fgetman', 'fcmp', 'ftst');
    expectAgreement(
      fc
        .sample(fc.tuple(names, within(20), within(20)), 500)
        .map(
          ([name, left, right]) =>
            `${load(left, 'fp0')}; ${load(right, 'fp1')}; ${name}.x fp1${name === 'ftst' ? '' : ',fp0'}; ${conditions(12)}; fmove.x fp0,(a5)`,
        ),
    );
  });

  it('has the transcendental functions and the constants of QEMU', () => {
    const names =
      'fsinh flognp1 fetoxm1 ftanh fatan fasin fatanh fsin ftan fetox ftwotox ftentox flogn flog10 flog2 fcosh facos fcos';
    const offsets = [
      0x00,
      0x0c,
      0x0d,
      0x0e,
      0x0f,
      ...Array.from({ length: 16 }, (_, index) => 0x30 + index),
    ];
    expectAgreement([
      ...names.split(' ').map((name) => `${name}.d #0r0.3,fp3; fmove.s fp3,(a5)`),
      'fsincos.d #0r0.3,fp3:fp4; fmove.s fp3,(a5); fmove.s fp4,4(a5)',
      'fmove.w #3,fp0; fscale.b #-5,fp0; fsglmul.w #7,fp0; fsgldiv.w #11,fp0; fmove.x fp0,(a5)',
      ...offsets.map((offset) => `fmovecr #${offset},fp0; fmove.d fp0,(a5)`),
      'fmovecr #0,fp0; fmove.x fp0,(a5); fmovecr #0x3f,fp0; fmove.x fp0,12(a5)',
    ]);
  });

  it('branches on each predicate as QEMU does', () => {
    const predicates =
      'f eq ogt oge olt ole ogl or un ueq ugt uge ult ule ne t sf seq gt ge lt le gl gle ngle ngl nle nlt nge ngt sne st';
    const tests = (size) =>
      predicates
        .split(' ')
        .map(
          (name, index) => `fb${name}${size} 1f; st ${index}(a5); 1: fs${name} ${32 + index}(a5)`,
        );
    expectAgreement(
      ['#0r1', '#0r2', '#0r3', '#0x7fc00000'].flatMap((value) =>
        ['', '.l'].map(
          (size) => `fmove.s #0r2,fp0; fcmp.s ${value},fp0; ${tests(size).join('; ')}`,
        ),
      ),
    );
  });

  it('finds operands and moves register lists as QEMU does', () => {
    const operands = [
      'd1',
      '(a0)',
      '(a0)+',
      '-(a1)',
      '8(a0)',
      '(4,a0,d1.w*4)',
      '(-8,a1,d1.l*8)',
      'table+12',
      '(table+4,pc)',
      '(table,pc,d1.w*4)',
      '([16,a0],d1.l*4,4)',
      '([12,a0,d1.w*8],-4)',
      '(table,za0,d1.l*4)',
      '#-77',
    ];
    const fill = [0, 1, 2, 3, 4, 5, 6, 7]
      .map((index) => `fmove.w #${index + 1},fp${index}`)
      .join('; ');
    const dump = [0, 1, 2, 3, 4, 5, 6, 7]
      .map((index) => `fmove.b fp${index},${48 + index}(a5)`)
      .join('; ');
    expectAgreement([
      ...operands.map(
        (operand) =>
          `lea table,a0; lea 8(a0),a1; moveq #1,d1; fmove.l ${operand},fp0; fmove.l fp0,(a5); movem.l a0/a1,4(a5)`,
      ),
      `${fill}; fmovem.x fp1/fp2/fp6,(a5); fmovem.x (a5),fp0/fp4/fp7; ${dump}`,
      `${fill}; fmovem.x fp0/fp3,-(sp); move.l 4(sp),(a5); fmovem.x (sp)+,fp5/fp6; ${dump}`,
      `${fill}; moveq #0x50,d3; fmovem.x d3,(a5)`,
    ]);
  });

  // QEMU departs from Motorola's manual in these.
  it('keeps the rest of a data register, and moves control registers', () => {
    const [data, control] = onOurs(
      build([
        'moveq #-1,d4; fmove.w #5,fp0; fmove.b fp0,d4; move.l d4,(a5); fmove.s fp0,d4; move.l d4,4(a5)',
        'move.l #0x20,(a5); move.l #0x08000000,4(a5); fmovem.l (a5),fpcr/fpsr; fmovem.l fpcr/fpsr,8(a5); fmove.l fpcr,d0; move.l d0,16(a5)',
      ]),
    );
    expect(data.slice(0, 16)).toBe('ffffff0540a00000');
    expect(control.slice(16, 40)).toBe('000000200800000000000020');
  });

  it('counts with FDBcc, saturates integers and accrues exceptions', () => {
    const [loop, saturated, accrued] = onOurs(
      build([
        'ftst.w #1; moveq #4,d5; 1: addq.b #1,(a5); fdbeq d5,1b; fdbgt d5,1b; move.w d5,2(a5); ftrapeq.w #1',
        'fmove.s #0r-1e9,fp0; fmove.w fp0,(a5); fmove.l fpsr,4(a5)',
        'fmove.w #1,fp0; fdiv.w #3,fp0; fdiv.w #0,fp0; fmove.l fpsr,(a5)',
      ]),
    );
    expect([loop.slice(0, 8), saturated.slice(0, 16), accrued.slice(0, 8)]).toEqual([
      '0500ffff',
      '8000000008002080',
      '02000418',
    ]);
  });

  it('raises an exception that is enabled, and reports what it does not emulate', () => {
    expect(() => onOurs(build(['fmove.l #0x400,fpcr; fmove.w #1,fp0; fdiv.w #0,fp0']))).toThrow(
      'E$FPDivZer',
    );
    const reported = [];
    onOurs(build(['fmove.p (a5),fp0']), (name) => reported.push(name));
    expect(reported).toEqual(['FPU instruction $F215 $4C00']);
  });
});
