import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readLibrary } from '../../src/link/library.js';
import { link } from '../../src/link/link.js';
import { readRofs, writeRof } from '../../src/link/rof.js';
import { systemSymbols } from '../../src/module/definitions/system-symbols.js';
import { assemble } from '../../src/asm/assemble.js';
import { hexOf, objectOf } from '../asm/support.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { reference } from '../support/needs.js';

const date = new Date(Date.UTC(1999, 11, 31, 23, 59, 58));
const bytesOf = (...parts) => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');

const sample = assemble(
  't.a',
  ` psect a,$101,$8001,3,100,go,go
 vsect
u: ds.l 1
p dc.l go,u,-F$Exit
c: com 4
 ends
 vsect remote
r dc.l r,p
 ds.b 10
 ends
go: move.l p(a6),c(a6)
 moveq #E$EOF,d1
k: equ -5`,
).object;

describe('ROF', () => {
  it('is written as the manual lays it out', () => {
    expect(hexOf(writeRof(objectOf('x: bsr y| dc.w x'), date))).toBe(
      hexOf(
        bytesOf(
          'deadface 0000 0000 0000 0009 630c1f173b3a 0000',
          '00000000 00000000 00000006 00000000 00000000 ffffffff 00000000 00000000 00000000',
          `${hexOf('program')}00 0001 7800 0004 00000000 6100 0000 0000`,
          '0001 7900 0001 00b0 00000002 0001 0034 00000004',
          '00'.repeat(16),
        ),
      ),
    );
  });

  it('links as the object that it was written from, also end to end and padded', () => {
    const rof = writeRof(sample, date);
    const objects = readRofs('t.r', Buffer.concat([rof, rof, Buffer.alloc(9, 0x1a)]));
    expect(objects).toHaveLength(2);
    expect(hexOf(link([objects[1]]).module)).toBe(hexOf(link([sample]).module));
  });

  it('takes 32-bit counts when 16 are too few', () => {
    const rof = writeRof(objectOf(' rept 70000| dc.w x| endr'), date);
    expect(hexOf(rof.subarray(10, 12))).toBe('00f9');
    expect(readRofs('t.r', rof)[0].references).toHaveLength(70_000);
  });

  it('refuses what is cut off, failed or no ROF', () => {
    const rof = writeRof(sample, date);
    expect(() => readRofs('t.r', rof.subarray(0, 90))).toThrow(/t.r: damaged at .*cut off/);
    expect(() => readRofs('t.r', rof.with(9, 1))).toThrow('assembled with errors');
    expect(() => readLibrary('t.a', Buffer.from(' psect'))).toThrow('t.a: is no ROF or library');
  });
});

/** Psects `a`, `b` and `c`, of which `a` calls the other two; `b` also uses F$Exit. */
function libgenSample(isWide) {
  const long = (value) => (value >>> 0).toString(16).padStart(8, '0');
  const count = (value) => long(value).slice(isWide ? 0 : 4);
  const strings = hexOf('a\0b\0c\0F$Exit\0');
  const [useSize, none] = [isWide ? 16 : 14, -1];
  const body = 46 + 3 * 22 + strings.length / 2 + 3 * 66 + 3 * useSize;
  const definition = (at) => `0004${[0, at * 2, none, none, at].map(long).join('')}`;
  const psect = (at, internal, external) =>
    (isWide ? '00f9' : '0009') +
    [0, 0, 0, 0, 4, 0, 0, 0, body + at * 4, body + 30, 0, 0, internal, external, at * 2, at]
      .map(long)
      .join('');
  const use = (at, next, symbol) =>
    count(1) + [body + 12 + at * 6, next, symbol].map(long).join('');
  return bytesOf(
    `2d00d5bc ${isWide ? 'ff01' : '0001'} 000000000000 0001`,
    ...[0, 0, 3 * 22, strings.length / 2, 3 * 66, 2 * useSize, useSize, 0].map(long),
    ...[0, 1, 2].map(definition),
    strings,
    ...[psect(0, 0, none), psect(1, none, 0), psect(2, none, none)],
    ...[use(0, 1, 1), use(1, none, 2), use(2, none, 6)],
    '0000 0000 bbbb 0000 cccc cccc',
    '00b0 00000000 00b0 00000002 0030 00000002',
    count(0),
  );
}

describe('libgen libraries', () => {
  const user = assemble('t.a', ' psect m,$f00,0,0,0,0\n dc.l a').object;

  it.each([false, true])(
    'links a psect before what it needs, the last first (wide: %s)',
    (isWide) => {
      const { module } = link([user], [readLibrary('t.l', libgenSample(isWide))]);
      expect(hexOf(module.subarray(0x30, 0x40))).toBe('0000003400080002ccccccccbbbb0006');
    },
  );

  it.each([
    ['ROF', writeRof(sample, date)],
    ['library', libgenSample(true)],
  ])('links or refuses any damaged %s', (_, good) => {
    fc.assert(
      fc.property(mutationsOf(good), (bytes) => {
        const library = unlessRefused(() => readLibrary('t.l', bytes));
        if (!library) return;
        for (const objects of [[user], library.members]) {
          const { module, diagnostics } = link(objects, [library], { name: 'm' });
          expect(module === undefined).toBe(diagnostics.length > 0);
        }
      }),
      { numRuns: 300 },
    );
  });
});

describe.skipIf(!reference('mwos'))("the SDK's libraries", () => {
  const read = (path) => readLibrary(path, readFileSync(join(reference('mwos'), path)));

  it('are all read', () => {
    const paths = readdirSync(reference('mwos'), { recursive: true }).filter((path) =>
      /\.[lr]$/.test(path),
    );
    expect(paths.filter((path) => read(path).members.length > 0)).toHaveLength(156);
  });

  it('give the built-in definitions the same values', () => {
    const theirs = read('OS9/68000/LIB/sys.l').members.flatMap(({ definitions }) => definitions);
    const shared = theirs.filter(({ name }) => systemSymbols().has(name));
    expect(shared.filter(({ name, value }) => systemSymbols().get(name) !== value)).toEqual([]);
    expect(shared.length).toBeGreaterThan(1000);
  });
});
