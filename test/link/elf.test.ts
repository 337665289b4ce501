import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { programFromElf } from '../../src/link/elf/program.js';
import { programHeader } from '../../src/module/header.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { launcher, os9kit, projectRoot, scratch } from '../support/cli.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { tool } from '../support/needs.js';
import { hasRealOs9, runOnRealOs9 } from '../support/real-os9.js';

const gcc = tool('m68k-linux-gnu-gcc');

/** The ELF file that GCC makes of one source, with GNU ld's own script. */
function compile(name, source, flags = '-Wl,--emit-relocs') {
  const cwd = scratch({ [name]: source });
  const words = `-m68000 -O1 -nostdlib -static ${flags} ${name} -o out`.split(/ +/);
  execFileSync(gcc, words, { cwd, stdio: 'ignore' });
  return readFileSync(join(cwd, 'out'));
}

const assembly = (text, flags) => compile('p.s', `.globl _start\n_start: ${text}\n`, flags);
const convert = (elf) => programFromElf(elf, 'p.elf', { name: 'p' });

/** Runs make in a copy of the example, beside `files`. */
function make(target, files = {}) {
  const cwd = scratch(files);
  cpSync(join(projectRoot, 'fixtures/c-example'), cwd, { recursive: true });
  const command = `OS9KIT_COMMAND="${process.execPath}" "${launcher}"`;
  execFileSync('make', [target, command], { cwd, stdio: 'pipe' });
  return join(cwd, target);
}

describe.skipIf(!gcc || !tool('make'))('the C example', () => {
  const expected =
    'Hello, one\nHello, two\n100000 + -7 = 99993\n100000 * -7 = -700000\n' +
    '100000 / -7 = -14285\n3 operations\n';
  let built;
  const hello = () => (built ??= make('hello'));

  it('runs on the built-in kernel', () => {
    expect(os9kit(['run', hello(), 'one', 'two'])).toMatchObject({ status: 0, stdout: expected });
  });

  for (const system of ['v2.3', 'v3.2']) {
    it.skipIf(!hasRealOs9(system))(`runs on OS-9 ${system}`, () => {
      const files = { 'CMDS/hello': readFileSync(hello()) };
      expect(runOnRealOs9(system, ['hello one two'], { files }).outputs).toEqual([expected]);
    });
  }

  it('has a run-time library with exact arithmetic, files, odd addresses and far data', () => {
    const word = fc.oneof(fc.integer(), fc.integer({ min: -70_000, max: 70_000 }));
    const pairs = fc.sample(fc.tuple(word, word.filter(Boolean)), 60);
    const source = `#include "os9.h"
      char before[70000] = {1};
      long pairs[][2] = {${pairs.map((pair) => `{${pair.map((n) => `${n >>> 0}u`)}}`)}};
      struct { char far[70000]; long (*end)[2]; } after = {{1}, pairs + ${pairs.length}};
      static void show(long value) { print_number(value); print(" "); }
      __attribute__((noipa)) long bytes(unsigned char *at) {
        return at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
      }
      __attribute__((noipa)) void fill(char *at) { at[0] = 1; at[1] = 2; at[2] = 3; at[3] = 4; }
      int main(void) {
        _Alignas(2) char line[9] = "";
        for (long (*pair)[2] = pairs; pair < after.end; pair++) {
          long a = (*pair)[0], b = (*pair)[1];
          show(a * b); show(a / b); show(a % b); show((unsigned long)a / b); show((unsigned long)a % b);
        }
        fill(after.far + 1);
        if (bytes((unsigned char *)after.far + 1) != 0x01020304) return 1;
        int path = os9_create("made", OS9_WRITE, 3);
        os9_write(path, "text", 4);
        os9_close(path);
        os9_read(os9_open("made", OS9_READ), line, 8);
        print(line);
        return -os9_open("absent", OS9_READ) * before[(int)line[8]];
      }`;
    const results = pairs.flatMap(([a, b]) => {
      const [x, y] = [a >>> 0, b >>> 0];
      return [Math.imul(a, b), a / b, a % b, x / y, x % y].map((value) => value | 0);
    });
    const run = os9kit(['run', make('sums', { 'sums.c': source })], { cwd: scratch() });
    expect([run.status, run.stdout.trimEnd()]).toEqual([216, `${results.join(' ')} text`]);
  });
});

describe.skipIf(!gcc)('an ELF file', () => {
  const withPointers = '.data\n.word 7\nself: .long self+2, _start+2, 0x1234\n.bss\n.space 100';

  it("has its pointers turned into offsets, and listed in the module's two tables", () => {
    const module = Buffer.from(convert(assembly(`rts\n${withPointers}`)));
    const { entryOffset, dataSize, initialDataOffset, referencesOffset } =
      programHeader.read(module);
    expect(scanModules(module).map(isGood)).toEqual([true]);
    expect(module.readUInt16BE(entryOffset)).toBe(0x4e75);
    expect(dataSize).toBeGreaterThanOrEqual(114);
    const longs = [2, 6, 10].map((at) => module.readUInt32BE(initialDataOffset + 8 + at));
    expect(longs).toEqual([4, entryOffset + 2, 0x1234]);
    const tables = module.toString('hex', referencesOffset, referencesOffset + 20);
    expect(tables).toBe('000000010006' + '00000000' + '000000010002' + '00000000');
  });

  it('may reach data through a6 if that is linked at -0x8000', () => {
    const source = 'move.l value:w(%a6),%d0\n.data\n.long 0\nvalue: .long 1';
    const module = Buffer.from(convert(assembly(source, '-Wl,-q,-Tdata=0xffff8000')));
    expect(module.readInt16BE(programHeader.read(module).entryOffset + 2)).toBe(4 - 0x8000);
  });

  it('needs no relocations if it is code that holds no address', () => {
    expect(scanModules(convert(assembly('bra.s _start', ''))).map(isGood)).toEqual([true]);
  });

  it.each([
    ['', 'total in bump (address in code), hidden in bump (address in code)'],
    ['-mpcrel', 'total in bump (distance from code to data)'],
    ['-fpic', '_GLOBAL_OFFSET_TABLE_ in bump (distance from code to data)'],
  ])('is refused by symbol when compiled with "%s"', (flag, reason) => {
    const source = 'int total; static int hidden; int bump(void) { total++; return hidden++; }';
    const elf = compile('p.c', source, `${flag} -Wl,-q,-e,bump`);
    expect(() => convert(elf)).toThrow(`p.elf: OS-9 cannot relocate ${reason}`);
  });

  it.each([
    ['rts\n.data\n.byte 0\nodd: .long _start', undefined, '_start in odd (pointer at an odd'],
    ['rts\n.data\nshort: .word _start', '-Wl,-q,-Ttext=0x400', '_start in short (16-bit address)'],
    ['jmp (_start).l', '', 'has no relocations; link it with --emit-relocs'],
    [`rts\n${withPointers}`, '', 'has no relocations'],
    ['rts', '-c', 'is an ELF object; link it first'],
    ['rts', '-Wl,-e,0x100', 'the entry point $100 is not in the code'],
  ])('is refused for %j with flags %j', (text, flags, reason) => {
    expect(() => convert(assembly(text, flags))).toThrow(reason);
  });

  it('is refused for another processor', () => {
    const elf = assembly('rts');
    elf[19] = 20;
    expect(() => convert(elf)).toThrow('is for another processor');
  });

  it('gives a good module or an error, whatever is done to it', () => {
    const source = 'int n, *p = &n; int _start(void) { return *p; }';
    const elf = compile('p.c', source, '-msep-data -Wl,-q,-n,--build-id=none');
    const property = fc.property(mutationsOf(elf), (mutated) => {
      const module = unlessRefused(() => convert(mutated));
      return !module || isGood(scanModules(module)[0]);
    });
    fc.assert(property, { numRuns: 500 });
  });
});
