import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { dataModule, programFromRaw } from '../../src/link/wrap.js';
import { executableHeader, moduleTypes, programHeader } from '../../src/module/header.js';
import { isGood, scanModules } from '../../src/module/scan.js';
import { buildModule } from '../../src/project/build-module.js';
import { os9kit, scratch } from '../support/cli.js';
import { hasRealOs9, runOnRealOs9 } from '../support/real-os9.js';

/** Prints the line that the data module `table` holds, from an entry 2 bytes into its code. */
function rawProgram() {
  const content = `
 psect raw,$101,$8000,1,0,start
 illegal
start lea name(pc),a0
 moveq #0,d0
 os9 F$Link
 bcs.s exit
 movea.l a1,a0
 moveq #1,d0
 moveq #80,d1
 os9 I$WritLn
 moveq #0,d1
exit os9 F$Exit
name dc.b "table",0
 ends
`;
  return buildModule({ inputs: [{ name: 'raw.a', content }], rawOrigin: 0 }).module;
}

const program = () => programFromRaw(rawProgram(), 'raw.bin', { name: 'show', entry: 2 });
const table = () => dataModule(Buffer.from('from data\r'), { name: 'table' });

it.each([0, 1, 2, 70_001])('wraps %i bytes in a data module', (length) => {
  const content = Buffer.alloc(length, 'abc');
  const options = { name: 'table', owner: { group: 1, user: 2 }, edition: 3, sticky: true };
  const [module] = scanModules(dataModule(content, options));
  const { entryOffset } = executableHeader.read(module.bytes);
  expect([isGood(module), module.name, module.bytes.length % 2]).toEqual([true, 'table', 0]);
  expect(module.header).toMatchObject({ type: moduleTypes.Data, attributes: 0xc0, edition: 3 });
  expect(content.equals(module.bytes.subarray(entryOffset, entryOffset + length))).toBe(true);
});

it('gives a raw program its data area and stack', () => {
  const module = programFromRaw(rawProgram(), 'raw', { name: 'p', dataSize: 64, extraStack: 8 });
  expect(programHeader.read(module)).toMatchObject({ dataSize: 64, stackSize: 8200 });
});

it('refuses an empty program, a wrong entry and a bad name', () => {
  const wrap = (length, options) => () =>
    programFromRaw(new Uint8Array(length), 'raw.bin', { name: 'p', ...options });
  expect(wrap(0, {})).toThrow('raw.bin: is empty');
  expect(wrap(4, { entry: 1 })).toThrow('not an even offset below 4');
  expect(wrap(4, { entry: 4 })).toThrow('not an even offset below 4');
  expect(wrap(4, { name: 'a b' })).toThrow('is not a module name');
});

it('makes modules that the built-in kernel runs and links', () => {
  const path = join(scratch(), 'show');
  writeFileSync(path, Buffer.concat([program(), table()]));
  expect(os9kit(['run', path])).toMatchObject({ status: 0, stdout: 'from data\n' });
});

it.skipIf(!hasRealOs9('v3.2'))('makes modules that OS-9 runs and links', () => {
  const files = { 'CMDS/show': Buffer.concat([program(), table()]) };
  expect(runOnRealOs9('v3.2', ['show'], { files }).outputs).toEqual(['from data\n']);
});

it.skipIf(!hasRealOs9('v3.2'))('makes a data module that mkdatmod takes apart', () => {
  const files = { table: dataModule(Buffer.from('odd'), { name: 'table' }) };
  const { volume } = runOnRealOs9('v3.2', ['mkdatmod -r table back -to=osk -tp=68k'], { files });
  expect(Buffer.from(volume.readFile('back')).toString()).toBe('odd');
});
