import { readFileSync } from 'node:fs';
import { bootTest } from '../../src/boottest/boot-test.js';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { assembleModule } from '../support/assemble.js';

const library = readFileSync(new URL('toy-kernel.a', import.meta.url), 'latin1');
const system = '(ReEnt+SupStat)<<8';

/** A kernel that runs `main` in system state, and then rests. */
export function toyKernel(main, cpu = 68000) {
  const head = `CPU equ ${cpu}\n psect kernel,(Systm<<8)+Objct,${system},7,0,Start`;
  return assembleModule(`${head}\n${library}\nMain\n${main}\n ends\n`);
}

/** A driver, ticker or extension that reaches for hardware that is not there. */
export function boardModule(name, type = 'Drivr') {
  return assembleModule(`
 psect ${name},(${type}<<8)+Objct,${system},1,0,Entries
Entries dc.w Touch,Touch,Touch,Touch,Touch,Touch,0
Touch tst.b $FFF000
 rts
 ends`);
}

/** A board's boot: /term on `scboard`, /h0, /h0fmt, /dd and /d0 on `rbboard`, and `tkboard`. */
export function toyBoot(main, { cpu = 68000, init = {}, memory = [], more = [] } = {}) {
  const disk = (name, fields) => createDescriptor(name, 'rbf', { driver: 'rbboard', ...fields });
  const names = { clock: 'tkboard', systemDevice: '/h0', firstProgram: '', ioManager: '' };
  return Buffer.concat([
    createInit({ ...names, ...init }, memory),
    toyKernel(main, cpu),
    createDescriptor('term', 'scf', { driver: 'scboard', port: 0xfff000 }),
    createDescriptor('t1', 'scf', { driver: 'scboard', port: 0xfff100 }),
    disk('h0', { control: 1 }),
    disk('h0fmt'),
    disk('dd'),
    disk('d0', { drive: 1 }),
    boardModule('scboard'),
    boardModule('rbboard'),
    boardModule('tkboard', 'Systm'),
    ...more,
  ]);
}

/** Boots a toy kernel and lets it run for a moment. `words` is what it printed. */
export function runToy(main, { cpu, init, memory, more, ...options } = {}) {
  const bootfile = toyBoot(main, { cpu, init, memory, more });
  const report = bootTest({ bootfile, timeout: 0.05, ...options });
  return { ...report, words: report.console.trim().split(' ') };
}

/** Source that attaches a device. */
export const attach = (name) =>
  ` lea N${name}(pc),a0\n bra.s A${name}\nN${name} dc.b "${name}",0\n align\nA${name} bsr.w Attach\n`;

/** Source that calls an entry of the driver, such as READ, and prints the outcome. */
export const drive = (entry) => ` moveq #D$${entry},d7\n bsr.w Drive\n bsr.w Outcome\n`;

/** Source that prints a long word. */
export const show = (operand) => ` move.l ${operand},d0\n bsr.w PutLong\n`;

export const long = (value) => (value >>> 0).toString(16).toUpperCase().padStart(8, '0');
export const error = (number) => `E${long(number)}`;
