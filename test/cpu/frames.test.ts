import { describe, expect, it } from 'vitest';
import { cpuModels } from '../../src/cpu/models.js';
import { vectors } from '../../src/cpu/vectors.js';
import {
  codeStart,
  cpuWith,
  handlerOf,
  machineCode,
  ran,
  stacked,
  stackTop,
  vectorTaken,
} from './machine-code.js';

const laterModels = cpuModels.filter((model) => model !== '68000');
const sixWordModels = ['68020', '68030', '68040', '68060', 'cpu32', 'cpu32+'];

describe('exception frames', () => {
  it('are three words on a 68000', () => {
    expect(stacked(ran(' trap #5'))).toEqual([0x2700, 0, codeStart + 2]);
  });

  it.each(laterModels)('have a format word on the %s', (model) => {
    expect(stacked(ran(' trap #5', model))).toEqual([0x2700, 0, codeStart + 2, 37 * 4]);
    expect(stacked(ran(' nop\n illegal', model))).toEqual([0x2700, 0, codeStart + 2, 4 * 4]);
  });

  it.each(laterModels)('of a division by zero on the %s', (model) => {
    const tail = sixWordModels.includes(model) ? [0x2014, 0, codeStart] : [0x0014];
    expect(stacked(ran(' divu #0,d0', model))).toEqual([0x2700, 0, codeStart + 4, ...tail]);
  });

  it.each([
    ['68010', 0x8, 58, 0x0a],
    ['68070', 0xf, 34, 0x14],
    ['68020', 0xb, 92, 0x10],
    ['68030', 0xb, 92, 0x10],
    ['68040', 0x7, 60, 0x14],
    ['68060', 0x4, 16, 0x08],
    ['cpu32', 0xc, 24, 0x08],
    ['cpu32+', 0xc, 24, 0x08],
  ])(
    'of a bus error on the %s: format %i, %i bytes, which RTE takes off',
    (model, format, length, addressAt) => {
      const cpu = ran(' move.w (a0),d0\n lea $123456,a0\n move.w (a0),d0\n moveq #7,d7', model);
      expect(vectorTaken(cpu)).toBe(vectors.busError);
      expect(stackTop - cpu.a[7]).toBe(length);
      expect(stacked(cpu).slice(1, 4)).toEqual([0, codeStart + 8, (format << 12) | 8]);
      expect(cpu.memory.read32(cpu.a[7] + addressAt)).toBe(0x123456);

      cpu.memory.writeBytes(cpu.pc, machineCode(' suba.l a0,a0\n rte'));
      cpu.run(10);
      expect([cpu.d[7], cpu.a[7]]).toEqual([7, stackTop]);
    },
  );

  it('of a bus error on a 68000 give the access, the address and the opcode', () => {
    const cpu = ran(' lea $123456,a0\n clr.w (a0)');
    expect(stacked(cpu).slice(0, 5)).toEqual([0x4245, 0x12, 0x3456, 0x4250, 0x2700]);
    expect(stacked(cpu)).toHaveLength(7);
  });

  it.each(laterModels)('of an unknown format are a format error on the %s', (model) => {
    const cpu = ran(' move.w #$E000,-(sp)\n pea 0\n move.w #$2700,-(sp)\n rte', model);
    expect(vectorTaken(cpu)).toBe(vectors.formatError);
    expect(stacked(cpu)).toHaveLength(8);
  });

  it.each(['68020', '68030', '68040'])('of an interrupt go on both stacks of the %s', (model) => {
    const cpu = cpuWith(' move.w #$3000,sr\n moveq #7,d7', model);
    const masterTop = cpu.msp;
    cpu.raiseInterrupt(3);
    cpu.run(10);
    expect(cpu.sr).toBe(0x2300);
    expect(stacked(cpu, cpu.msp, masterTop)).toEqual([0x3000, 0, codeStart + 4, 27 * 4]);
    expect(stacked(cpu)).toEqual([0x3000, 0, codeStart + 4, 0x1000 + 27 * 4]);

    cpu.clearInterrupt(3);
    cpu.memory.writeBytes(cpu.pc, machineCode(' rte'));
    cpu.run(10);
    expect([cpu.d[7], cpu.sr, cpu.a[7], cpu.ssp]).toEqual([7, 0x3000, masterTop, stackTop]);
  });

  it('of an interrupt stay on one stack on the 68060', () => {
    const cpu = cpuWith(' move.w #$3000,sr\n nop', '68060');
    cpu.raiseInterrupt(3);
    cpu.run(10);
    expect([cpu.sr, ...stacked(cpu)]).toEqual([0x2300, 0x3000, 0, codeStart + 4, 27 * 4]);
  });

  it('go through VBR', () => {
    const cpu = cpuWith(' lea $4000,a0\n movec a0,vbr\n trap #0', '68010');
    cpu.memory.write32(0x4000 + 4 * vectors.trap, handlerOf(99));
    cpu.run(10);
    expect(vectorTaken(cpu)).toBe(99);
  });
});

describe('a floating-point instruction', () => {
  it.each(['68010', '68020', '68030', 'cpu32'])('stacks its own address on the %s', (model) => {
    expect(stacked(ran(' dc.w $F228,$5400,8', model))).toEqual([0x2700, 0, codeStart, 0x2c]);
  });

  describe.each(['68040', '68060'])('stacks its end and its operand on the %s', (model) => {
    it.each([
      ['fadd fp0,fp1', '$F200,$00A2', 0],
      ['fmove.d 8(a0),fp0', '$F228,$5400,8', 0x3008],
      ['fmove.x (a0)+,fp0', '$F218,$4800', 0x3000],
      ['fmove.b #1,fp0', '$F23C,$5800,1', 0],
      ['fmove.d #0,fp0', '$F23C,$5400,0,0,0,0', 0],
      ['fmovem fp0-fp1,-(a0)', '$F220,$E003', 0x3000 - 24],
      ['fmovem #0,fpcr/fpsr', '$F23C,$9800,0,0,0,0', 0],
      ['fbeq.l', '$F2C1,0,8', 0],
      ['fdbeq', '$F248,1,8', 0],
      ['frestore (a0)+', '$F358', 0x3000],
    ])('%s', (_name, words, operand) => {
      const cpu = ran(` movea.w #$3000,a0\n dc.w ${words}`, model);
      const [start, length] = [codeStart + 4, 2 * words.split(',').length];
      expect(stacked(cpu)).toEqual([0x2700, 0, start + length, 0x402c, 0, operand, 0, start]);
      expect(cpu.a[0]).toBe(0x3000);
    });
  });
});
