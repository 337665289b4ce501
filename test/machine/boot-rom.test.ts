import { describe, expect, it } from 'vitest';
import { bootTest } from '../../src/boottest/boot-test.js';
import { boardModule, long, runToy, show, toyBoot } from './toy-system.js';

const mebibyte = 1 << 20;
const registers = `${show('d0')}${show('d1')} rts`;

describe('the hand-off', () => {
  it.each([
    [68000, '68000', 0],
    [68010, '68010', 10],
    [68020, '68020', 20],
    [68030, '68030', 30],
    [68040, '68040', 40],
    [68060, '68060', 60],
    [68070, '68070', 70],
    [68300, 'cpu32', 300],
    [68349, 'cpu32+', 300],
  ])('gives a kernel for the %i that CPU', (cpu, model, code) => {
    const { system, words } = runToy(registers, { cpu, init: { cpu: 68328 } });
    expect(system).toEqual({ kernel: 'real', edition: 7, cpu: model, ram: 8 * mebibyte });
    expect(words).toEqual([long(8 * mebibyte), long(code)]);
  });

  it('asks init when the kernel does not say, and lets the options override both', () => {
    expect(runToy(registers, { cpu: 0, init: { cpu: 68020 } }).system.cpu).toBe('68020');
    const bootfile = toyBoot(registers, { cpu: 68030 });
    const { console } = bootTest({ bootfile, cpu: '68010', ram: mebibyte, timeout: 0.01 });
    expect(console).toBe(`${long(mebibyte)} ${long(10)} `);
  });

  it('lays out the globals, the free list and the ROM list', () => {
    const main = `${show('0')}${show('$700')}${show('a6')}${show('20(sp)')}
 move.l a5,d0
 add.l 4(a5),d0
 bsr.w PutLong
 movea.l 12(sp),a0
${show('(a0)')} rts`;
    const globals = long(0x2000);
    const [listEnd, ramEnd, firstModule] = [long(0), long(8 * mebibyte), '4AFC0001'];
    expect(runToy(main).words).toEqual([globals, globals, globals, listEnd, ramEnd, firstModule]);
  });

  it.each([
    [68000, 6],
    [68010, 8],
    [68030, 8],
    [68060, 8],
    [68300, 8],
  ])('leads an exception on the %i through the jump table', (cpu, frameSize) => {
    const main = ` movea.l Jumps(a5),a0
 lea Caught(pc),a1
 move.l a1,(37-2)*10+6(a0)
 move.l sp,d3
 trap #5
 rts
Caught ${show('(sp)+')} sub.l sp,d3
${show('d3')} rte`;
    expect(runToy(main, { cpu }).words).toEqual([long(37 * 4), long(frameSize)]);
  });

  it('refuses RAM that is too small or beyond the CPU', () => {
    expect(() => runToy(' rts', { ram: 0x8000 })).toThrow(/needs at least \d+k of RAM/);
    expect(() => runToy(' rts', { ram: 32 * mebibyte })).toThrow('at most 16M with a 68000');
  });
});

describe("init's memory list", () => {
  const ramFor = (...memory) => runToy(' rts', { cpu: 68030, memory }).system.ram / mebibyte;

  it('gives the size of RAM, up to 16 MiB from its first area', () => {
    expect(ramFor({ start: 0, end: '2M' })).toBe(2);
    expect(ramFor({ start: '4M', end: '12M' }, { start: '14M', end: '15M', access: 4 })).toBe(12);
    expect(ramFor({ start: 0, end: '4M' }, { start: '4M', end: '64M' })).toBe(16);
    expect(ramFor({ start: '32M', end: '64M' })).toBe(48);
  });

  it('is taken out, and that is said, if no RAM can reach it', () => {
    const { changes } = runToy(' rts', { memory: [{ start: 0x80000000, end: 0x80400000 }] });
    expect(changes).toContainEqual(expect.objectContaining({ module: 'init', action: 'edited' }));
  });
});

describe('substitution', () => {
  const more = ['ssm', 'fpu', 'snoop', 'scother'].map((name) => boardModule(name, 'Systm'));
  const init = { extensions: 'SSM fpu absent', preIo: 'snoop' };
  const changed = (options) =>
    runToy(' rts', { more, init, ...options }).changes.map(
      (each) => `${each.action} ${each.module}`,
    );

  it('replaces the three drivers and drops the extensions but fpu', () => {
    expect(changed()).toEqual([
      'replaced scboard',
      'replaced tkboard',
      'replaced rbboard',
      'dropped ssm',
      'dropped snoop',
    ]);
  });

  it('obeys keep, drop, replace and add', () => {
    const add = [boardModule('extra')];
    expect(
      changed({ keep: ['SCBOARD', 'ssm'], drop: ['rbboard'], replace: ['scother'], add }),
    ).toEqual([
      'added extra',
      'dropped rbboard',
      'replaced scother',
      'replaced tkboard',
      'dropped snoop',
    ]);
  });

  it('refuses a name that is not in the boot', () => {
    expect(() => changed({ keep: ['scbord'] })).toThrow(
      'no module "scbord"; did you mean "scboard"?',
    );
  });
});
