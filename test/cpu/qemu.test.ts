// Random 68020 instructions, run by qemu-m68k and by both of our tiers from one Linux program.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Cpu } from '../../src/cpu/cpu.js';
import { scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';
import { randomSource, randomValue } from './random-code.js';

const hasTools = tool('qemu-m68k') && tool('m68k-linux-gnu-as');
const origin = 0x10000;
const casesEach = 24;
const areaLength = 32;
/** d0-d7, a0, a1, CCR as a long, and the area. */
const recordLength = 44 + areaLength;

/**
 * a0 points into a random area, a2 to a pointer to it, and d5 and d6 are small. `@` stands for a
 * size and `?` for a field's bounds. The number is a mask of the flags that are defined.
 */
const all = 0x1f;
const instructions = [
  ...['mulu.l %d1,%d0', 'muls.l (%a0),%d0', 'mulu.l %d1,%d2:%d0', 'muls.l %d1,%d2:%d0'].map(
    (text) => [text, all],
  ),
  ...['divu.l %d7,%d0', 'divs.l %d7,%d0', 'divul.l %d7,%d2:%d0', 'divsl.l %d7,%d2:%d0'].map(
    (text) => [text, all],
  ),
  ['divu.l %d7,%d2:%d0', 0x13],
  ['divs.l %d7,%d2:%d0', 0x13],
  ['divs.l %d7,%d6:%d0', 0x13],
  ...['%d0', '(%a0)'].flatMap((base) =>
    [
      ...['bftst', 'bfchg', 'bfclr', 'bfset'].map((name) => `${name} ${base}?`),
      ...['bfextu', 'bfexts'].map((name) => `${name} ${base}?,%d1`),
      `bfins %d1,${base}?`,
    ].map((text) => [text, all]),
  ),
  ...[
    'bfffo %d0{#5:%d2},%d1',
    'bfffo (%a0){#13:%d2},%d1',
    'extb.l %d0',
    'tst.l %a1',
    'tst.w 2(%pc)',
    'cmpi@ #100,0(%pc)',
    'cas@ %d0,%d1,(%a0)',
    'move@ (%a0),%d0; cas@ %d0,%d1,(%a0)',
    'move.w %ccr,%d0',
    'link.l %a1,#-70000; move.l %sp,%d0; sub.l %a1,%d0; unlk %a1',
    'bsr.l 1f; bra.l 2f; 1: rtd #0; 2: bgt.l 3f; not.l %d0; 3:',
    'lea (-5,%a0,%d1.w*8),%a1',
    'lea (0x12345678,%a0,%d1.l*2),%a1',
    'lea (0x1234,%za0,%d1.l*4),%a1',
    'lea (0x123456,%pc,%d1.w),%a1',
    'lea ([%a2],%d1.w*4,0x12345),%a1',
    'lea ([-4,%a2,%d4.l*4],-2),%a1',
    'move@ ([%a2],%d6.w,1),%d0',
    'add@ %d0,([4,%a3],3)',
    'move@ (1,%a0),(3,%a0,%d6.l)',
  ].map((text) => [text, all]),
];

function program(random) {
  const bounds = () =>
    `{${random(2) ? '%d5' : `#${random(32)}`}:${random(2) ? '%d2' : `#${1 + random(32)}`}}`;
  const cases = instructions.flatMap(([pattern, flags]) =>
    Array.from({ length: casesEach }, () => ({
      text: pattern.replaceAll('@', `.${'bwl'[random(3)]}`).replace('?', bounds),
      flags,
    })),
  );
  const values = (count) => Array.from({ length: count }, () => randomValue(random));
  const divisor = () => [3, -7, 0x10001, 2 + random(0x7ffffff0)][random(4)];
  const blocks = cases.map(({ text, flags }) => {
    const registers = [...values(4), 1, random(160) - 80, random(8), divisor()];
    return `bsr.l prepare; .long ${[...registers, ...values(areaLength / 4), random(32)]}
      ${text}
      move.w %ccr,-(%sp); andi.w #${flags},(%sp); bsr.l record; addq.l #2,%sp`;
  });
  const source = `.globl start
    start: lea results,%a5
    ${blocks.join('\n')}
    moveq #4,%d0; moveq #1,%d1; move.l #results,%d2; move.l #${cases.length * recordLength},%d3; trap #0
    moveq #1,%d0; moveq #0,%d1; trap #0
    prepare: move.l (%sp)+,%a4; movem.l (%a4)+,%d0-%d7; lea 44(%a5),%a1
    .rept ${areaLength / 4}; move.l (%a4)+,(%a1)+; .endr
    lea 56(%a5),%a0; lea pointer,%a2; lea -4(%a2),%a3; move.l %a0,(%a2); move.l %d3,%a1
    addq.l #2,%a4; move.w (%a4)+,%ccr; jmp (%a4)
    record: movem.l %d0-%d7/%a0-%a1,(%a5); move.w 4(%sp),42(%a5); lea ${recordLength}(%a5),%a5; rts
    .lcomm pointer,4; .lcomm results,${cases.length * recordLength}\n`;
  return { cases, source };
}

function runHere(code, model, translate) {
  const cpu = new Cpu({ model, ramSize: 1 << 20, translate });
  cpu.translator.tune({ headStart: 0, hot: 1, warm: 1, longestRegion: 40 });
  cpu.memory.writeBytes(origin, code);
  Object.assign(cpu, { pc: origin, sr: 0, usp: 1 << 20 });
  cpu.onException = () => (cpu.requestStop(), true);
  cpu.run(1e6);
  return Buffer.from(cpu.memory.readBytes(cpu.d[2], cpu.d[3]));
}

describe.skipIf(!hasTools)('the 68020 instructions and addressing modes', () => {
  it('give the registers, flags and memory that qemu-m68k gives', () => {
    const { cases, source } = program(randomSource(1));
    const cwd = scratch({ 'test.s': source });
    const run = (command) =>
      execFileSync(command.split(' ')[0], command.split(' ').slice(1), { cwd });
    run('m68k-linux-gnu-as -m68020 -o test.o test.s');
    run(`m68k-linux-gnu-ld -e start -Ttext=${origin.toString(16)} -o test test.o`);
    run('m68k-linux-gnu-objcopy -O binary -j .text test test.bin');
    const described = (output) =>
      cases.map(
        ({ text }, index) =>
          `${text}: ${output.toString('hex', index * recordLength, (index + 1) * recordLength)}`,
      );
    const output = run('qemu-m68k -cpu m68020 test');
    expect(output).toHaveLength(cases.length * recordLength);
    const code = readFileSync(join(cwd, 'test.bin'));
    for (const translate of [false, true]) {
      expect(described(runHere(code, '68020', translate))).toEqual(described(output));
    }
  });
});
