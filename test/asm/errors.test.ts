import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { hasErrors } from '../../src/os9/diagnostic.js';
import { scratch } from '../support/cli.js';
import { mutationsOf } from '../support/mutations.js';
import { assembleLines, messagesOf, objectOf } from './support.js';

describe('errors name their place and cause', () => {
  it.each([
    [' mvoe.l d0,d1', '2:2', 'did you mean "move"'],
    ['move.l d0,d1', '2:8', 'in the first column'],
    [' move.l d0', '2:9', 'move takes 2 operands'],
    [' move.l d0, d1', '2:12', 'a blank ends the operands'],
    [' lea d0,a0', '2:6', 'lea cannot have d0 as its first operand'],
    [' move.b a0,d0', '2:2', 'takes .w or .l, not .b'],
    [' moveq #300,d0', '2:9', '300 does not fit in a byte'],
    [' tst.w $8000(a0)', '2:8', 'does not fit in a word with its sign'],
    [' tst.w 128(a0,d0)', '2:8', 'does not fit in a byte with its sign'],
    [' dc.sw $f000', '2:8', 'with its sign'],
    [' addq #9,d0', '2:8', 'from 1 to 8, not 9'],
    [' tst.w (a0,d0*3)', '2:12', 'the scale must be'],
    [' movem.l d7-d0,-(sp)', '2:10', 'runs backwards'],
    [' bra.s x| dz.b 128|x', '2:8', 'too far for a short branch'],
    [' bra.s x|x', '2:8', 'cannot go to the next instruction'],
    [' bra x| dc.b 1|x', '2:6', 'odd address'],
    [' dc.l 1/0', '2:9', 'division by zero'],
    [' dc.l $100000000', '2:7', 'does not fit in 32 bits'],
    [' dc.l (1+2', '2:7', 'not closed'],
    [' dc.b "open', '2:7', 'quote is not closed'],
    ['x dc.l x*2', '2:8', 'a constant is needed'],
    ['Count equ 1| dz.b Cuont', '3:7', '"Cuont" is not defined.*did you mean "Count"'],
    ['x nop|x nop', '3:1', 'already defined at t.a:2'],
    ['x equ 1|x set 2', '3:1', 'already defined'],
    ['2x nop', '2:1', 'not a valid label'],
    ['x: equ outside', '2:1', 'cannot be global'],
    [' equ 1', '2:2', 'needs a label'],
    [' ds.b 1', '2:2', 'belongs in a vsect'],
    [' vsect| nop', '3:2', 'inside a vsect'],
    [' ends| nop| nop', '3:2', 'outside the psect'],
    [' psect', '2:2', 'one psect only'],
    [' align 3', '2:8', 'power of two'],
    [' ifne 0| nop', '2:2', 'has no endc'],
    ['m macro| nop', '2:3', 'has no endm'],
    [' endr', '2:2', 'endr without a rept'],
    [' fail it, went wrong', '2:2', 'it, went wrong'],
    [' use <absent.d>', '2:6', 'cannot find absent.d'],
    ['a equ a+1', '2:1', 'changes in every pass'],
    [' dc.b "é",300', '2:11', 'does not fit'],
  ])('%s', (lines, place, cause) => {
    expect(messagesOf(lines)).toEqual([expect.stringMatching(`^t.a:${place}: error: .*${cause}`)]);
    expect(assembleLines(lines).object).toBeUndefined();
  });

  it('names the processor that has a missing instruction', () => {
    expect(messagesOf(' extb.l d0', { processor: '68010' })[0]).toMatch(/68010 lacks.*cpu32/);
  });

  it('refuses a source without a psect, and a binary file', () => {
    expect(assemble('t.a', '').diagnostics).toMatchObject([{ message: 'has no psect' }]);
    const binary = Uint8Array.of(0x4a, 0xfc, 0, 1, 0, 0, 0, 0x48);
    expect(assemble('t.a', binary).diagnostics[0].message).toMatch('is not text');
  });

  it('reports all in one run, through macros and includes', () => {
    const folder = scratch({ 'load.d': 'load macro\n moveq #\\1,d0\n endm\n load 999\n' });
    const [main, used] = [join(folder, 'main.a'), join(folder, 'load.d')];
    const { diagnostics } = assemble(main, ' psect\n oops\n use load.d\n load 888\n');
    expect(diagnostics).toMatchObject([
      { file: main, line: 2, chain: [] },
      {
        file: used,
        line: 2,
        column: 9,
        source: ' moveq #999,d0',
        chain: [
          { file: used, line: 4 },
          { file: main, line: 3 },
        ],
      },
      { file: used, line: 2, source: ' moveq #888,d0', chain: [{ file: main, line: 4 }] },
    ]);
  });

  it('warns of an entry at an odd address', () => {
    const { diagnostics } = assemble('t.a', ' psect t,$101,0,1,0,go\n dc.b 1\ngo\n rts\n');
    expect(diagnostics).toMatchObject([{ line: 1, message: expect.stringMatching('odd address') }]);
  });

  it('counts the errors that it does not show', () => {
    expect(messagesOf(' oops|'.repeat(250)).slice(200)).toEqual([
      't.a: error: 50 more errors not shown',
    ]);
  });
});

describe('runaways', () => {
  it('tells the runaway alone, however many errors come before it', () => {
    const messages = messagesOf(` dz.b later|m macro|${' oops|'.repeat(9)} m| endm| m|later equ 2`);
    expect(messages).toEqual([expect.stringMatching('nest more than 64')]);
  });

  it('refuses a macro that calls itself, with the chain', () => {
    const { diagnostics } = assembleLines('m macro| m| m| endm| m');
    expect(diagnostics).toMatchObject([
      { line: 3, message: expect.stringMatching('nest more than 64') },
    ]);
    expect(diagnostics[0].chain.at(-1)).toEqual({
      file: 't.a',
      line: 6,
      step: 'in macro m, called',
    });
  });

  it('refuses files that use each other, with the chain', () => {
    const folder = scratch({ 'a.d': ' use b.d', 'b.d': ' use a.d' });
    const { diagnostics } = assemble(join(folder, 'main.a'), ' psect\n use a.d');
    expect(diagnostics).toHaveLength(1);
    expect(diagnostics[0].chain.slice(-3).map(({ file }) => file.slice(folder.length + 1))).toEqual(
      ['b.d', 'a.d', 'main.a'],
    );
  });

  it.each([
    [' rept 100000| rept 100000| endr| endr', 'add more than 2000000 lines'],
    ['m macro| m \\1\\1| endm| m x', 'a line may have'],
    [' rept 2000| dc.b 1| align 65536| endr', 'a section may have 64 MiB'],
    [' dz.l $7fffffff', 'the count must be'],
    [` dc.l ${'('.repeat(5000)}`, 'may have 1000 parts'],
    ['a set x| rept 40|a set a+a| endr', 'may add up 16'],
  ])('case %#', (lines, cause) => expect(messagesOf(lines)[0]).toMatch(cause));

  it('assembles 100,000 lines', () => {
    const block = (at) => `L${at} beq.s M${at}| nop|M${at} dc.l L${at}| os9 F$Exit`;
    const lines = Array.from({ length: 25_000 }, (_, at) => block(at));
    expect(objectOf(lines.join('|')).code.length).toBe(25_000 * 12);
  });

  it('gives an object or errors for any damaged source', () => {
    const source = Buffer.from(
      ' psect a,1,2,3,4,go\nm macro\n move.l \\1,([4,a0],d0.w*2)\n endm\n vsect\nv: ds.w 2\n ends\n' +
        'go m v(a6)\n ifne 1<<2\n bfextu d0{1:2},d1\n endc\n rept 2\n dc.b "x",\'y\'\n endr\n' +
        ' movem.l d0-d2/a0,-(sp)\n bra.s go\n ends\n',
    );
    expect(assemble('t.a', source).diagnostics).toEqual([]);
    fc.assert(
      fc.property(mutationsOf(source), (bytes) => {
        const { object, diagnostics } = assemble('t.a', bytes, { listing: true });
        expect(object === undefined).toBe(hasErrors(diagnostics));
      }),
      { numRuns: 500 },
    );
  });
});
