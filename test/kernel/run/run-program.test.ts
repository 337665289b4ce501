import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { guestModule } from '../../../src/guest/modules.js';
import { renameModule } from '../../../src/module/rename.js';
import { checkVolume } from '../../../src/rbf/check.js';
import { formatImage } from '../../../src/rbf/format.js';
import { withVolume } from '../../../src/rbf/location.js';
import { scratch } from '../../support/cli.js';
import { filter, guest, run } from './support.js';

const byLines = filter('I$ReadLn', 'I$WritLn');
const byBytes = filter('I$Read', 'I$Write');

/** Input that comes in these pieces, with a wait before each. */
function trickle(pieces) {
  const arrivals = pieces.flatMap((piece) => ['', '', piece]);
  return { read: () => (arrivals.length ? Buffer.from(arrivals.shift(), 'latin1') : undefined) };
}

function image(files = {}) {
  const path = join(scratch(), 'disk.img');
  formatImage(path, { size: 1 << 20 }, (volume) => {
    volume.makeDirectory('CMDS');
    for (const [name, bytes] of Object.entries(files)) {
      volume.writeFile(name, Buffer.from(bytes), { attributes: 0x3f });
    }
  });
  return path;
}

describe('the standard streams', () => {
  it('convert every kind of line end in line I/O, however the input is cut up', () => {
    const line = fc.tuple(fc.stringMatching(/^[a-z]{1,90}$/), fc.constantFrom('\n', '\r', '\r\n'));
    const property = fc.property(fc.array(line), fc.integer({ min: 1, max: 9 }), (lines, size) => {
      const text = lines.flat().join('');
      const input = trickle(text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []);
      expect(run(byLines, { input }).lines).toEqual(lines.map(([words]) => words));
    });
    fc.assert(property, { numRuns: 10 });
  });

  it('pass every byte through I$Read and I$Write', () => {
    const input = String.fromCharCode(...Array(256).keys(), 13, 10).repeat(3);
    expect(run(byBytes, { input }).output).toBe(input);
  });

  it('convert those too on request', () => {
    expect(run(byBytes, { input: 'a\r\nb\rc\nd', text: true }).output).toBe('a\nb\nc\nd');
  });

  it('keep output and errors apart', () => {
    const { output, errors } = run(guest(' moveq #2,d6\n put I$WritLn,"wrote",9,"oops|"'));
    expect([output, errors]).toEqual(['wrote = 0005\n', 'oops\n']);
  });

  it('are not read unless the program asks', () => {
    const input = { read: () => expect.unreachable() };
    expect(run(guest(' say "hi"\n nap 100'), { input }).lines).toEqual(['hi']);
  });

  it('tell whether input is ready, and signal when it is', () => {
    const program = guest(` lea Caught(pc),a0
 os9 F$Icpt
 moveq #0,d6
 getstt "ready",SS_Ready
 move.w #300,d2
 setstt "signal",SS_SSig
 nap 0
 get I$Read,"read",9
 getstt "end",SS_EOF
 finish
Caught showw "caught",d1
 os9 F$RTE`);
    expect(run(program, { input: trickle(['x']) }).lines).toEqual([
      'ready: error 246',
      'signal: ok',
      'caught = 012C',
      'read = [x]',
      'end: error 211',
    ]);
  });

  it('let an alarm end a wait for input, which counts toward no limit', () => {
    const program = guest(` moveq #0,d0
 moveq #A$Set,d1
 moveq #S$Abort,d2
 move.l #500,d3
 os9 F$Alarm
 moveq #0,d6
 get I$ReadLn,"read",9`);
    expect(run(program, { input: { read: () => new Uint8Array() }, timeout: 1 }).status).toBe(2);
  });

  it('end the run when nobody reads the output', () => {
    const endless = guest('Again say "y"\n bra.s Again');
    expect(run(endless, { onOutput: () => false }).status).toBe(141);
  });
});

describe('a run', () => {
  it('passes arguments and the environment, as UTF-8', () => {
    const program = guest(' movea.l a5,a0\n move.l d5,d1\n moveq #1,d0\n os9 I$Write');
    const { output } = run(program, { args: ['a', 'é b'], environment: { K: 'v w' } });
    expect(output).toMatch(/^a \xc3\xa9 b\0\r\0?K=v w\0/);
  });

  it('gives the whole status', () => {
    expect(run(guest(' quit 512')).status).toBe(512);
  });

  it('says where a process died', () => {
    const { status, notes } = run(guest(' illegal'));
    expect(status).toBe(104);
    expect(notes).toEqual([expect.stringMatching(/illegal instruction at guest\+\$.*--cpu 68020/)]);
  });

  it('names a call that is not implemented', () => {
    const { lines, notes } = run(guest(' try $7F,"call"'));
    expect([lines, notes.length]).toEqual([['call: error 208'], 1]);
  });

  it.each([
    ['Again bra.s Again', { timeout: 0.5 }, /stopped after 0.5 s of virtual time/],
    ['Again nap 1000\n bra.s Again', {}, /stopped after 3600 s of virtual time/],
    ['Again bra.s Again', { wallTimeout: 0.01 }, /stopped after 0.01 s of real time/],
    [' nap 0', {}, /all its processes are asleep/],
    [' nop', { extraMemory: 2 << 20 }, /cannot be started: .*memory/],
    [' nop', { ram: 1000 }, /--ram: give 256k to 16M/],
    [' nop', { disks: { pipe: '.' } }, /\/pipe cannot be the name of a disk/],
    [' nop', { disks: { d0: '.', '/D0': '.' } }, /two disks are given for \/d0/],
    [' nop', { disks: { d0: 'absent' } }, /absent: no such file/],
  ])('gives up on %j with %j', (body, options, message) => {
    expect(() => run(guest(body), options)).toThrow(message);
  });

  it.each([
    [Buffer.from('text'), /is not an OS-9 module/],
    [Buffer.alloc(0), /is not an OS-9 module/],
    [guestModule('null'), /null is not a program/],
    [byLines.map((byte, at) => (at === 100 ? ~byte : byte)), /CRC/],
  ])('refuses what is no sound program (%#)', (bytes, message) => {
    expect(() => run(bytes)).toThrow(message);
  });
});

describe('disks', () => {
  const writer = guest(` create "create",Write_,$03,"/d0/log"
 move.w #3000-1,d5
Again string a0,"0123456789"
 move.w d6,d0
 moveq #10,d1
 os9 I$Write
 dbra d5,Again`);

  it('keep what was written, and stay intact', () => {
    const d0 = image();
    run(writer, { disks: { d0 } });
    withVolume(d0, {}, (volume) => {
      expect(Buffer.from(volume.readFile('log')).toString()).toBe('0123456789'.repeat(3000));
      expect(checkVolume(volume).findings).toEqual([]);
    });
  });

  it('keep what a program had written when it met a limit', () => {
    const d0 = image();
    const program = guest(` create "",Write_,$03,"/d0/log"
 put I$Write,"",1,"a"
 put I$Write,"",1,"b"
 nap 0`);
    expect(() => run(program, { disks: { d0 } })).toThrow(/asleep/);
    expect(withVolume(d0, {}, (volume) => volume.stat('log'))).toMatchObject({
      size: 2,
      segments: [{ count: 1 }],
    });
  });

  it('are write-protected on request, or by the mode of the image', () => {
    const [d0, folder] = [image(), scratch()];
    const before = readFileSync(d0);
    const refused = ['create: error 242'];
    expect(run(writer, { disks: { d0 }, readOnly: true }).lines).toEqual(refused);
    expect(run(writer, { disks: { d0: folder }, readOnly: true }).lines).toEqual(refused);
    chmodSync(d0, 0o444);
    expect(run(writer, { disks: { d0 } }).lines).toEqual(refused);
    expect(readFileSync(d0).equals(before)).toBe(true);
  });

  it('are not written to when damaged', () => {
    const d0 = image({ old: 'text' });
    const damaged = readFileSync(d0).fill(0, 256, 260);
    writeFileSync(d0, damaged);
    expect(() => run(writer, { disks: { d0 } })).toThrow(/is damaged.*dcheck --repair/);
    expect(readFileSync(d0).equals(damaged)).toBe(true);
  });

  it('share their locks when one place has two names', () => {
    const d0 = image({ note: 'text' });
    const program = guest(' open "open",Read_+Share_,"/d0/note"\n probe Read_,"/d1/note"');
    expect(run(program, { disks: { d0, d1: d0 } }).lines.at(-1)).toMatch(/error 253/);
  });

  it("make the program's folder the execution directory, in an image too", () => {
    const program = guest(' probe Exec_,"guest"\n probe Read_,"data"\n probe Read_,"/dd/data"');
    const folder = scratch({ data: '', 'my tools/guest': program });
    for (const path of [
      `${image({ 'CMDS/guest': program })},cmds/guest`,
      `${folder}/my tools/guest`,
    ]) {
      expect(run(path, { folder }).output).toMatch(/^(.*: ok\n){3}$/);
    }
  });

  it('supply csl and cio from their CMDS, and only such modules', () => {
    const link = (name) => ` string a0,"${name}"\n moveq #0,d0\n try F$Link,"${name}"\n`;
    const named = (name) => renameModule(byLines, name);
    const disks = {
      d0: image({ 'CMDS/csl': named('csl'), 'CMDS/tool': named('tool') }),
      d1: scratch({ 'cmds/CIO': named('cio') }),
    };
    const { lines } = run(guest(['csl', 'cio', 'tool'].map(link).join('')), { disks });
    expect(lines).toEqual(['csl: ok', 'cio: ok', 'tool: error 221']);
    expect(run(guest(`${link('csl')} quit 1`)).notes).toEqual([
      'csl was not found beside the program or in the CMDS of a disk',
    ]);
  });
});
