import { describe, expect, it } from 'vitest';
import { moduleHeader, moduleName, programHeader } from '../../src/module/header.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { diagnosticHeading } from '../../src/os9/diagnostic.js';
import { buildModule } from '../../src/project/build-module.js';
import { hexOf } from '../asm/support.js';

const root = (type, lines) => ` psect a,${type},$8001,3,100,go|${lines}`;
const program = (lines) => root('$101', lines);
const part = (lines) => ` psect b,0,0,0,20,0|${lines}`;
const files = (sources, stem) =>
  sources.map((lines, at) => ({ name: `${stem}${at}.a`, content: lines.replaceAll('|', '\n') }));

function build(sources, { libraries = [], ...options } = {}) {
  const inputs = files(sources, 's');
  return buildModule({ inputs, libraries: files(libraries, 'lib'), padding: 2, ...options });
}

function moduleOf(sources, options = {}) {
  const { module, diagnostics } = build(sources, options);
  expect(diagnostics).toEqual([]);
  expect(scanModules(module).map(isGood)).toEqual([true]);
  return module;
}

/** All between the common header and the CRC, as words. */
const bodyOf = (...request) => words(moduleOf(...request).subarray(moduleHeader.size, -4));
const words = (bytes) => hexOf(bytes).replace(/.{4}(?=.)/g, '$& ');
const errorsOf = (...request) => build(...request).diagnostics.map(diagnosticHeading);

describe('module types', () => {
  const variable = ' vsect| ds.l 1|v ds.w 1| ends|go tst.w v(a6)';
  const noData = '0000 0006 0000 0000 0000 0000 0000 0000';

  it('puts a program behind its name, with a6 biased', () => {
    expect(bodyOf([program(variable)])).toBe(
      `0000 004a 0000 0000 0000 0006 0000 0064 0000 004e 0000 0056 6100 4a6e 8004 ${noData}`,
    );
  });

  it("starts a trap handler's code at M$Init", () => {
    expect(bodyOf([root('$b01', ` dc.l go,0|${variable}`)])).toBe(
      `0000 0050 0000 0000 0000 0006 0000 0064 0000 0056 0000 005e 0000 0050 0000 0000 4a6e 8004 6100 ${noData}`,
    );
  });

  it.each(['$201', '$401', '$c01', '$d01', '$e01'])(
    'gives %s a short header and no bias',
    (type) => {
      expect(bodyOf([root(type, variable)])).toBe('0000 003c 0000 0000 0000 0006 4a6e 0004 6100');
    },
  );

  it.each(['$400', '$c00', '$f00'])('leaves the layout of %s to the source', (type) => {
    expect(bodyOf([root(type, 'go dc.w go,bname,etext')])).toBe('0030 0036 003c 6100');
  });

  it('allows initialised data in a driver only on request', () => {
    const driver = [root('$e01', ' vsect| dc.w 5| ends|go rts')];
    expect(errorsOf(driver)).toEqual([expect.stringMatching('psect a has initialised variables')]);
    expect(bodyOf(driver, { asProgram: true })).toMatch('6100 4e75 0000 0000 0000 0002 0005');
  });

  it('makes raw code for an address, with its data behind it', () => {
    const source = part(' vsect| ds.l 1| dc.w 7| ends|go jmp go| dc.w etext-go,edata-go,dsize');
    expect(words(build([source], { rawOrigin: 0x1000 }).module)).toBe(
      '4ef9 0000 1000 000c 0016 0100 0000 0004 0000 0002 0007 0000 0000 0000 0000',
    );
  });
});

describe('the header', () => {
  const header = (lines, options) => {
    const module = moduleOf([program(`go rts|${lines}`), part('')], options);
    return {
      ...moduleHeader.read(module),
      ...programHeader.read(module),
      name: moduleName(module),
    };
  };
  const overrides = '_sysedit: equ 9|_sysattr: equ $a002|_sysperm: equ $777|_m_grpusr: equ $10002';

  it('comes from the root psect, with the stacks added up', () => {
    const expected = { name: 'a', attributes: 0x80, revision: 1, edition: 3, stackSize: 120 };
    expect(header('')).toMatchObject({ ...expected, group: 0, user: 0, permissions: 0x555 });
  });

  it('is overridden by globals', () => {
    const expected = { edition: 9, attributes: 0xa0, revision: 2, permissions: 0x777, group: 1 };
    expect(header(overrides)).toMatchObject(expected);
  });

  it('is overridden by options above all', () => {
    const same = { name: 'other', edition: 4, revision: 5, permissions: 0x111 };
    const options = { ...same, owner: { group: 6, user: 7 }, sticky: true, extraStack: 1024 };
    const expected = { ...same, group: 6, user: 7, attributes: 0xe0, stackSize: 1144 };
    expect(header(overrides, options)).toMatchObject(expected);
  });

  it('finds the entries of a root that is not first', () => {
    const module = moduleOf([part(' nop'), ' psect a,$101,0,0,0,go,trap|go nop|trap rts']);
    expect(programHeader.read(module)).toMatchObject({ entryOffset: 0x4c, exceptionOffset: 0x4e });
  });
});

describe('the data area', () => {
  it("lists code and data pointers in l68's order", () => {
    const sources = [
      program(' vsect|u ds.l 1|p dc.l go,u,there,p,there-go| ends|go rts'),
      part(' vsect| dc.l there| ends|there: rts'),
    ];
    expect(bodyOf(sources).split('4e75 4e75 ')[1]).toBe(
      [
        '0000 0004 0000 0018',
        '0000 004a 0000 0000 0000 004c 0000 0004 0000 0002 0000 004c',
        '0000 0003 0018 0004 000c 0000 0000',
        '0000 0002 0008 0010 0000 0000',
      ].join(' '),
    );
  });

  it('splits a pointer table at 64 KiB', () => {
    const source = program(' vsect| ds.b $fffc| ends| vsect remote| dc.l go,go| ends|go rts');
    expect(bodyOf([source])).toMatch(/ 0000 0001 fffc 0001 0001 0000 0000 0000 0000 0000$/);
  });

  it('puts remote variables last, and common blocks at their largest size', () => {
    const sources = [
      program(
        ' vsect remote|far: ds.b 2|farSet: dc.w 1| ends| vsect|block: com 2|set: dc.w 1| ends|go',
      ),
      part(' vsect|block: com 6|near: ds.w 1| ends'),
    ];
    const symbols = build(sources).map.matchAll(/(\w+) +([A-Z]{3}) 0000(....)/g);
    expect([...symbols].map((match) => match.slice(1).join(' ')).sort()).toEqual([
      'block MEM 0000',
      'far RME 000C',
      'farSet RDA 000A',
      'near MEM 0006',
      'set DAT 0008',
    ]);
  });
});

describe('references', () => {
  const codeOf = (...request) =>
    bodyOf(...request)
      .split(' 6100 ')
      .slice(1)
      .join(' 6100 ');

  it('reaches another psect with every kind of distance', () => {
    const uses = 'go bsr.s x| dbra d0,x+2| lea x(pc,d0.w),a0| bsr.l x| dc.w x-*,go-x';
    expect(codeOf([program(uses), part('x: rts')])).toMatch(
      /^6112 51c8 0012 41fb 000c 61ff 0000 0008 0004 ffec 4e75/,
    );
  });

  it('takes only the needed psects of a library, in any order', () => {
    const libraries = [
      part('second: dc.w 2'),
      part('unused: dc.w 9'),
      part('first: dc.w second-*'),
    ];
    expect(codeOf([program('go dc.w first-go')], { libraries })).toMatch(/^0002 0002 0002 0000/);
  });

  it("prefers a library's constants to the built-in ones", () => {
    const source = [program('go os9 F$Exit| andi #NoCarry,ccr')];
    expect(codeOf(source)).toMatch(/^4e40 0006 023c fffe/);
    expect(codeOf(source, { libraries: [part('F$Exit: equ $66|go: equ 1')] })).toMatch(
      /^4e40 0066/,
    );
  });

  it('sends what is out of reach through a jump table on request', () => {
    const sources = [program('go bsr x| lea x(pc),a1| bsr near'), part('near: dz.b 40000|x: rts')];
    expect(errorsOf(sources)[0]).toMatch(/^s0.a:2:8: error: "x" is 40010 bytes away.*-a/);
    const code = codeOf(sources, { jumpTable: true });
    expect(code).toMatch(/^4eae 8000 226e 8002 6100 0002/);
    expect(code).toMatch(
      /4e75 0000 0000 0000 0006 4ef9 0000 9c96 0000 0001 0002 0000 0000 0000 0000$/,
    );
    expect(programHeader.read(moduleOf(sources, { jumpTable: true })).entryOffset).toBe(0x4a);
  });

  it.each([
    [
      [program('go bsr Prnit|Print rts')],
      's0.a:2:8: error: "Prnit" is not defined; did you mean "Print"',
    ],
    [[program('go bsr x'), part('x rts')], 'a colon after its label in s1.a makes it global'],
    [
      [program('go:'), part('go:')],
      's1.a: error: "go" of psect b is also defined in psect a of s0.a',
    ],
    [[program('go moveq #x,d0'), part('x: equ 256')], '"x" comes to 256, too much for a byte'],
    [[program(' vsect| ds.b $10000|v ds.w 1| ends|go tst v(a6)')], '65536 does not fit in a word'],
    [
      [
        program(' vsect| ds.b $9000| ends|go'),
        part(' vsect| ds.b $9000|v ds.w 1| ends| tst v(a6)'),
      ],
      'remote vsect',
    ],
    [[root('$e01', ' vsect| ds.b $9000|v ds.w 1| ends|go tst v(a2)')], 'remote vsect'],
    [[part('')], 'no psect gives the module a type'],
    [[program('go'), program('go')], 'only one may'],
  ])('refuses case %#', (sources, message) => {
    expect(errorsOf(sources)).toEqual([expect.stringContaining(message)]);
    expect(build(sources).module).toBeUndefined();
  });
});
