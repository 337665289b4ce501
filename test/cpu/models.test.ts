import { describe, expect, it } from 'vitest';
import { cpuModels } from '../../src/cpu/models.js';
import { vectors } from '../../src/cpu/vectors.js';
import { ran, stackTop, vectorTaken } from './machine-code.js';

const runsOn = (source) =>
  cpuModels.filter((model) => vectorTaken(ran(source, model)) === undefined).join(' ');

describe('each model has its own instructions', () => {
  it.each([
    [' movec vbr,d0', '68010 68020 68030 68040 68060 cpu32 cpu32+'],
    [' move.w ccr,d0', '68010 68020 68030 68040 68060 cpu32 cpu32+'],
    [' move.w #0,sr\n move.w sr,d0', '68000 68070'],
    [' extb.l d0', '68020 68030 68040 68060 cpu32 cpu32+'],
    [' tst.l a0', '68020 68030 68040 68060 cpu32 cpu32+'],
    [' bftst d0{1:2}', '68020 68030 68040 68060'],
    [' movec cacr,d0', '68020 68030 68040 68060'],
    [' movec msp,d0', '68020 68030 68040'],
    [' dc.w $4E7A,$0808 movec pcr,d0', '68060'],
    [' dc.w $F4F8 cpusha bc', '68040 68060'],
    [' tblu.w (a0),d0', 'cpu32 cpu32+'],
    [' move.w $2001,d0', '68020 68030 68040 68060 cpu32+'],
    [' move.w $FF002000,d0', '68000 68010 68070'],
  ])('%s', (source, models) => {
    expect(runsOn(source)).toBe(models);
  });

  it('and only a full 68020 goes through memory for an address', () => {
    const source = ' lea ([4,a0],2),a1';
    expect(ran(source, '68020').a[1]).toBe(ran(' move.l 4,a1\n addq.l #2,a1').a[1]);
    expect(vectorTaken(ran(source, 'cpu32'))).toBe(vectors.illegalInstruction);
  });

  it('and a 68000 ignores the scale of an index', () => {
    const source = ' moveq #3,d0\n lea (0,a0,d0.w*4),a1';
    expect([ran(source, '68000').a[1], ran(source, 'cpu32').a[1]]).toEqual([3, 12]);
  });

  it.each(cpuModels)('and a jump to an odd address faults on the %s', (model) => {
    expect(vectorTaken(ran(' jmp $2001', model))).toBe(vectors.addressError);
  });
});

// What qemu-m68k cannot judge: the expected values are worked out from the manuals.
describe('the later instructions', () => {
  const table = (entries) => ` lea table(pc),a0\n bra.s go\ntable ${entries}\ngo`;

  it.each([
    ['pack', ' move.w #$3432,d1\n pack d1,d0,#0', 0x42],
    ['unpk', ' moveq #$42,d1\n unpk d1,d0,#$3030', 0x3432],
    [
      'pack in memory',
      ' move.w #$3432,-(sp)\n lea 2(sp),a0\n movea.w #$3001,a1\n pack -(a0),-(a1),#1\n move.b (a1),d0',
      0x43,
    ],
    [
      'unpk in memory',
      ' move.w #$42,-(sp)\n lea 2(sp),a0\n movea.w #$3002,a1\n unpk -(a0),-(a1),#$3030\n move.w (a1),d0',
      0x3432,
    ],
    [
      'moves',
      ' movea.w #$3000,a0\n moveq #-2,d1\n moves.w d1,(a0)\n moves.w (a0),a1\n move.l a1,d0',
      0xfffffffe,
    ],
    ['movec of SFC', ' moveq #-1,d1\n movec d1,sfc\n movec sfc,d0', 7],
    ['movec of ISP', ' movec isp,d0', stackTop],
    ['rtd', ' pea back(pc)\n rtd #-8\nback move.l sp,d0', stackTop - 8],
    ['movem of its own base', ' movea.w #$3000,a0\n movem.l a0,-(a0)\n move.l (a0),d0', 0x2ffc],
    [
      'cas2',
      ' movea.w #$3000,a0\n movea.w #$3004,a1\n moveq #1,d3\n moveq #2,d4\n cas2.w d1:d2,d3:d4,(a0):(a1)\n move.l (a0),d0\n move.w (a1),d0',
      0x10002,
    ],
    [
      'cas2 that fails',
      ' movea.w #$3000,a0\n movea.w #$3004,a1\n move.l #9,(a1)\n cas2.l d1:d0,d3:d4,(a0):(a1)',
      9,
    ],
  ])('%s', (_name, source, result) => {
    const cpu = ran(source, '68020');
    expect([vectorTaken(cpu), cpu.d[0]]).toEqual([undefined, result]);
  });

  it.each([
    ['dc.w 10,20', 9, 'outside'],
    ['dc.w 10,20', 10, 'on a bound'],
    ['dc.w 10,20', 15, 'inside'],
    ['dc.w -5,5', -1, 'inside'],
    ['dc.w -5,5', 6, 'outside'],
    ['dc.w 10,$F000', 0x9000, 'inside'],
  ])('cmp2 and chk2 with %s find %i %s', (bounds, value, place) => {
    const start = `${table(bounds)} move.w #${value},d0\n`;
    const flags = ran(`${start} cmp2.w (a0),d0`, '68020').ccr & 5;
    expect(flags).toBe({ inside: 0, outside: 1, 'on a bound': 4 }[place]);
    const vector = vectorTaken(ran(`${start} chk2.w (a0),d0`, '68020'));
    expect(vector).toBe(place === 'outside' ? vectors.boundsCheck : undefined);
  });

  it.each([
    ['tblu.w (a0),d0', 0x0180, 1500],
    ['tbls.w (a0),d0', 0x0240, 1250],
    ['tblun.w (a0),d0', 0x0101, 1000 * 256 + 1000],
    ['tblu.b d1:d2,d0', 0x0080, 15],
  ])('%s interpolates', (instruction, position, result) => {
    const start = `${table('dc.w 0,1000,2000,-1000')} moveq #10,d1\n moveq #20,d2\n`;
    expect(ran(`${start} move.w #${position},d0\n ${instruction}`, 'cpu32').d[0]).toBe(result);
  });

  it('move16 copies whole lines and steps both registers', () => {
    const cpu = ran(
      ' movea.w #$25,a0\n movea.w #$300F,a1\n dc.w $F620,$9000 move16 (a0)+,(a1)+',
      '68040',
    );
    expect(cpu.memory.readBytes(0x3000, 17)).toEqual(
      Uint8Array.of(...cpu.memory.readBytes(0x20, 16), 0),
    );
    expect([cpu.a[0], cpu.a[1]]).toEqual([0x35, 0x301f]);
  });

  it('trapcc skips its operand or traps', () => {
    expect(ran(' moveq #0,d0\n trapne.w #$4AFC\n moveq #1,d0', '68020').d[0]).toBe(1);
    expect(vectorTaken(ran(' moveq #0,d0\n trapeq', '68020'))).toBe(vectors.conditionalTrap);
  });
});
