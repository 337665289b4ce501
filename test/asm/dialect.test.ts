import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { scratch } from '../support/cli.js';
import { assembleLines, codeOf, hexOf, messagesOf, objectOf } from './support.js';

const check = (cases, options = {}) =>
  it.each(cases)('%s', (lines, code) =>
    expect(codeOf(lines, options)).toBe(code.replaceAll(' ', '')),
  );

describe('expressions', () => {
  it.each([
    ['1<<1+1', 4],
    ['2+1<<2', 12],
    ['6&3+1', 3],
    ['3!4*2', 14],
    ['1!2&4', 0],
    ['4&1!2', 2],
    ['2*3^1', 4],
    ['^1&3', 2],
    ['~0', -1],
    ['-8>>1', -4],
    ['-7/2', -3],
    ['1<<32', 0],
    ['10-3-2', 5],
    ['$7fffffff*4', -4],
    ['0x10+$fF+%101+010', 286],
    ["'a'+1", 98],
    ["'OS-9'", 0x4f532d39],
    ['Prgrm<<8', 0x100],
    ['PD_OPT*2', 0x100],
  ])('%s is %i', (expression, value) => {
    expect(Buffer.from(objectOf(` dc.l ${expression}`).code).readInt32BE()).toBe(value);
  });

  it('takes | as !', () => {
    expect(hexOf(assemble('t.a', ' psect\n dc.l 1|6').object.code)).toBe('00000007');
  });
});

describe('fields and data', () => {
  check([
    [' rts all this is comment, even "this', '4e75'],
    ['* comment|; comment| * comment| nop;comment', '4e71'],
    [" cmpi.b #' ',d0 a blank", '0c00 0020'],
    [' MOVE.L D0,A1| Lea x(PCR),A0|x', '2240 41fa 0002'],
    ['x equ 1|X equ 2| dc.b x,X', '0102'],
    [' dc.b "a, b",0,\'"\'', '612c 2062 0022'],
    [' dc.b "a\\"b\\\\"', '6122 625c'],
    [' dc.w "abc",\'a\'| dc.l "a"', '6162 6300 0061 6100 0000'],
    [' dc.b 1|x dc.w x-y|y', '0100 fffe'],
    ['s dc.b 1|x nop| dc.w x-s', '0100 4e71 0002'],
    ['s dc.w *-s,*-s| dc.w *-s', '0000 0000 0004'],
    [' dz.b 1| dz.w 1| dc.b 5', '0000 0000 0500'],
    [' dc.b 1| align 8| dc.b 2| align to a word', '0100 4e71 4e71 4e71 0200'],
    [' org 1|a do.w 1|b do.b 1|c do.l 2| dc.b a,b,c,.', '0204 060e'],
    [' org $500|a lo.l 1|b lo.b 1| dc.w a,b', '04fc 04fb'],
    [' dc.w a|a equ b+1|b equ c*2|c equ 3', '0007'],
    ['n set 1| dc.b n|n set n+1| dc.b n', '0102'],
    [' dc.w n|n set 1|n set 2', '0002'],
    [' nop| end| this is not read', '4e71'],
    [' nam a name| ttl a title| pag| spc 2| opt -l| nop', '4e71'],
  ]);

  it('gives earlier lines 0 for a copy of a symbol that is set later, and says so', () => {
    const lines = ' dc.b copy|copy set late| dc.b copy|late set 5';
    expect(codeOf(lines)).toBe('0005');
    expect(messagesOf(lines)).toEqual([expect.stringMatching(/^t.a:3:10: warning: "late" is set/)]);
  });

  it('keeps four counters for vsects', () => {
    const object = objectOf(
      ' vsect|a: ds.b 1|b: ds.w 2|c: dc.b 1| ends| vsect remote|d: ds.l 9|e: dc.w 2| ends' +
        '| vsect|f: ds.b 1|g: dz.w 1|h: com 6| ends|i: nop|j: equ 7',
    );
    expect(object.definitions.map(({ name, kind, value }) => `${name} ${kind} ${value}`)).toEqual([
      'h common 6',
      ...['a storage 0', 'b storage 2', 'c data 0', 'd remoteStorage 0', 'e remoteData 0'],
      ...['f storage 6', 'g data 2', 'i code 0', 'j equ 7'],
    ]);
    expect([object.storageSize, object.remoteStorageSize]).toEqual([8, 36]);
  });

  it('leaves system names to the linker, so that a sys.l can define them', () => {
    expect(objectOf(' os9 I$Write').references).toMatchObject([{ target: { symbol: 'I$Write' } }]);
  });
});

describe("r68's choices of encoding", () => {
  check([
    [' move 2(a0),d0| clr d0', '3028 0002 4240'],
    [' move.l #1,d0| tst.w 0(a0)| tst.w 4', '203c 0000 0001 4a68 0000 4a79 0000 0004'],
    [' lea 0(a0,d0),a0', '41f0 0800'],
    [' add.w #9,d0| cmp.w #9,d0| and.w #9,d0', '0640 0009 0c40 0009 0240 0009'],
    [' addi.b #1,d5| sub.l #8,sp| add.w #2,(a0)', '5205 518f 5450'],
    [' adda.l #4,a2', 'd5fc 0000 0004'],
    [' add.w #later,d0|later equ 1', '0640 0001'],
    [' andi.b #^$80,d0| move.b #-1,d0| andi #-2,ccr', '0200 ff7f 103c 00ff 023c fffe'],
    [' moveq #$ff,d0| move.b $8800.w,d0', '70ff 1038 8800'],
    ['x bra x| bra.s x| lea 4(pc),a0| bra 4', '6000 fffe 60fa 41fa 0004 6000 0004'],
    [' os9 6| tcall 5,7', '4e40 0006 4e45 0007'],
    [' movem.l d6-a1,-(sp)| movem.l (sp)+,d0', '48e7 03c0 4cdf 0001'],
    [' tst.b (d0.w,a0)| tst.b (200,a0,d0.w)', '4a30 0000 4a30 0130 0000 00c8'],
  ]);

  it('pads the code to four bytes with an instruction that suits the processor', () => {
    expect(codeOf(' dc.b 1', { padding: undefined })).toBe('01004e71');
    expect(codeOf(' rts', { padding: undefined, processor: '68020' })).toBe('4e7551fc');
  });

  it('makes unsized branches long on request', () => {
    expect(codeOf('x bra x| bra.s x', { branches: 'long' })).toBe('60fffffffffe60f8');
  });
});

describe('shortest branches', () => {
  const shortest = { branches: 'shortest' };
  check(
    [
      ['x bra x| bra.w y| nop|y', '60fe 6002 4e71'],
      [' bra.s x|x', '6000 0002'],
      [' bsr outside| bsr.s outside', '6100 0000 61ff'],
    ],
    shortest,
  );

  it('reaches every target with no branch longer than it must be', () => {
    const step = fc.record({ gap: fc.nat(30), target: fc.nat(19) });
    fc.assert(
      fc.property(fc.array(step, { minLength: 20, maxLength: 20 }), (steps) => {
        const lines = steps.map(({ gap, target }, at) => `L${at}: bne L${target}| dz.w ${gap}`);
        const { code, definitions } = objectOf(lines.join('|'), shortest);
        const bytes = Buffer.from(code);
        steps.forEach(({ target }, at) => {
          const start = definitions[at].value;
          const short = bytes.readInt8(start + 1);
          const distance = short || bytes.readInt16BE(start + 2);
          expect(start + 2 + distance).toBe(definitions[target].value);
          if (!short) expect(distance < -128 || distance > 128 || distance === 2).toBe(true);
        });
      }),
    );
  });
});

describe('conditionals, macros and repeats', () => {
  const each = (value) =>
    'eq ne lt le gt ge'
      .split(' ')
      .map((test) => ` if${test} ${value}| dc.b 1| else| dc.b 0| endc`)
      .join('|');
  it('compares with zero', () => {
    expect([-1, 0, 1].map((value) => codeOf(each(value)))).toEqual([
      '000101010000',
      '010000010001',
      '000100000101',
    ]);
  });

  check([
    [' ifeq(1-1)| nop| endc of it', '4e71'],
    [' ifne 0| ifne 1| dc.b 1| else| dc.b 2| endc|?! junk| else| nop| endc', '4e71'],
    ['a equ 0| ifdef a| dc.b 1| endc| ifndef b| dc.b 2| endc|b equ 0', '0102'],
    [' ifeq later| nop| endc|later equ 0', '4e71'],
    ['m macro| dc.b \\#,\\L1| endm| m| m abc,,x comment', '0000 0303'],
    ['m macro| dc.b \\#,\\L1| endm| m (a0,d0)| m "(a0,d0)"', '0203 0107'],
    ['m macro| dc.b "\\1"| endm| m \'a\'| m " "| m "b,"', '6120 622c'],
    [
      'm macro|x\\@ bra.s x\\@| dc.b "\\@",0| endm| m| m',
      '60fe 3030 3030 3100 60fe 3030 3030 3200',
    ],
    ['m macro| move.\\1 d0,d1| endm|s nop|x m l| dc.w x-s', '4e71 2200 0002'],
    ['m macro| ifgt \\1| dc.b \\1| m \\1-1| endc| endm| m 4', '0403 0201'],
    ['nop macro| rts| endm| nop| NOP', '4e75 4e71'],
    ['n set 0| rept 2| rept 2|n set n+1| dc.b n| endr| endr| rept 0| nop| endr', '0102 0304'],
    [' nop| endc| ifeq 0| rts', '4e71 4e75'],
  ]);

  it('takes symbols from the command line', () => {
    expect(codeOf(' ifdef FAST| dc.w FAST| endc', { defines: { FAST: 3 } })).toBe('0003');
  });
});

describe('use', () => {
  const codeIn = (files, folders = []) => {
    const folder = scratch(files);
    const includeFolders = folders.map((name) => join(folder, name));
    const main = join(folder, 'src/main.a');
    const { object, diagnostics } = assemble(main, ` psect\n${files['src/main.a']}`, {
      includeFolders,
      padding: 2,
    });
    expect(diagnostics).toEqual([]);
    return hexOf(object.code);
  };

  it('looks beside the source, but for <name> in the include folders first', () => {
    const main = ' use a.d comment\n use "a.d"\n use <a.d>\n use <b.d)\n';
    const files = {
      'src/main.a': main,
      'src/a.d': ' dc.b 1',
      'defs/a.d': ' dc.b 2',
      'src/b.d': ' dc.b 3',
    };
    expect(codeIn(files, ['defs'])).toBe('01010203');
  });

  it('finds names in another case, with backslashes, or on an OS-9 device', () => {
    const main = ' use ..\\Defs\\A.D\n use /dd/defs/a.d\n';
    expect(codeIn({ 'src/main.a': main, 'DEFS/a.d': ' dc.b 7\r' }, ['defs'])).toBe('0707');
  });

  it("has an oskdefs.d of its own, which gives way to the user's", () => {
    const main = ' use <oskdefs.d>\n ifdef Drivr\n dc.w Drivr\n endc\n';
    expect(codeIn({ 'src/main.a': main })).toBe('000e');
    expect(codeIn({ 'src/main.a': main, 'defs/OSKDEFS.D': 'Drivr equ 99' }, ['defs'])).toBe('0063');
  });
});

describe('files as they are saved', () => {
  const text = ' psect\n* Größe\nx\tdc.b "hi" à la carte\n bra.s x';
  it.each([
    ['CR', Buffer.from(text.replaceAll('\n', '\r'), 'latin1')],
    ['CRLF with a DOS end mark', Buffer.from(`${text.replaceAll('\n', '\r\n')}\r\n\x1a`)],
    ['UTF-8 with a BOM', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['no-break spaces', Buffer.from(text.replaceAll(' ', '\u00a0'))],
    ['form feeds', Buffer.from(text.replace('\n', '\n\f\n'))],
  ])('%s', (_, bytes) => expect(hexOf(assemble('t.a', bytes).object.code)).toBe('686960fc'));

  it('keeps the bytes of an 8-bit string as the file has them', () => {
    const source = ' psect\n dc.b "é\u00a0"';
    expect(hexOf(assemble('t.a', Buffer.from(source, 'latin1')).object.code)).toBe('e9a04e71');
    expect(hexOf(assemble('t.a', Buffer.from(source)).object.code)).toBe('c3a9c2a0');
  });
});

describe('the listing', () => {
  const lines =
    'n equ 3|m macro| moveq #\\1,d0| endm| ifeq n| nop| endc|go: m n| bsr far| dc.b "ten bytes."';
  const rows = (listing) =>
    assembleLines(lines, { listing })
      .listing.split('\n')
      .map((row) => row.replace(/ +/g, ' '));

  it('shows addresses, bytes and external references', () => {
    expect(rows(true).slice(2, -1)).toEqual([
      '00002 0003 n equ 3',
      '00003 m macro',
      '00004 moveq #\\1,d0',
      '00005 endm',
      '00009 0000 7003 go: m n',
      '00010 0002=6100 0000 bsr far',
      '00011 0006 7465 6E20 6279 7465 dc.b "ten bytes."',
    ]);
  });

  it('adds expansions, conditionals, all bytes and symbols on request', () => {
    const all = rows({ macroExpansions: true, conditionals: true, allBytes: true, symbols: true });
    expect(all).toEqual(
      expect.arrayContaining([
        '00004 0000 7003 + moveq #n,d0',
        '00007 nop',
        ' 000E 732E',
        '00000000 code go:',
      ]),
    );
  });

  it('pauses between opt -l and opt l', () => {
    const { listing } = assembleLines(' opt -l| nop| opt l| rts', { listing: true });
    expect([listing.includes('nop'), listing.includes('rts')]).toEqual([false, true]);
  });
});
