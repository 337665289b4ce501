// What the conformance programs cannot show: interrupts, the console, and our own limits.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ProgramRun } from '../../../src/kernel/run/program-run.js';
import { createDescriptor } from '../../../src/module/create.js';
import { scratch } from '../../support/cli.js';
import { assemble, hasRealKernel, runProgram } from '../harness.js';
import { guest, run } from '../run/support.js';

/** The program's lines, without the one on how it ended. */
const linesOf = (body, options) => runProgram(guest(body), options).output.split('\n').slice(0, -2);

describe('a driver in 68000 code', () => {
  const serial = assemble(` psect serial,(Drivr<<8)+Objct,(ReEnt+SupStat)<<8,1,0,Entries
 vsect
 ds.b V_SCF
Count ds.b 1
Ready ds.b 1
 ends
Entries dc.w Init,Read,Done,Done,Done,Done,0
Init move.b M$Vector(a1),d0
 move.b M$Prior(a1),d1
 lea Service(pc),a0
 movea.l V_PORT(a2),a3
 os9 F$IRQ
 rts
Read tst.b Ready(a2)
 bne.s Take
 move.w V_BUSY(a2),V_WAKE(a2)
 moveq #0,d0
 os9 F$Sleep
 bra.s Read
Take clr.b Ready(a2)
 moveq #'0',d0
 add.b Count(a2),d0
Done moveq #0,d1
 rts
Service addq.b #1,Count(a2)
 st Ready(a2)
 move.w V_WAKE(a2),d0
 moveq #S$Wake,d1
 os9 F$Send
 bra.s Done
 ends
`);

  it('is woken by its interrupt routine', () => {
    const program = guest(' open "open",Read_,"/t1"\n get I$Read,"read",3');
    const t1 = createDescriptor('t1', 'scf', { driver: 'serial', vector: 100, irqPriority: 1 });
    const folder = scratch({ program: Buffer.concat([program, serial, t1]) });
    let output = '';
    const onOutput = (bytes) => void (output += Buffer.from(bytes));
    const running = new ProgramRun({ program: join(folder, 'program'), folder, onOutput });
    running.machine.clock.every(100_000, () => running.machine.cpu.raiseInterrupt(3, 100));
    while (running.turn() === undefined) running.pause();
    running.close();
    expect(output).toBe('open: ok\nread = [123]\n');
  });
});

describe.each(['builtin', 'real'])('the console on the %s kernel', (kernel) => {
  const onKernel = it.skipIf(kernel === 'real' && !hasRealKernel);
  const caught =
    ' lea Caught(pc),a0\n os9 F$Icpt\n moveq #0,d6\n bra.s Go\nCaught showw "signal",d1\n os9 F$RTE\nGo';

  onKernel('edits a line', () => {
    const steps = [{ send: 'helo\blo' }];
    expect(linesOf(' moveq #0,d6\n get I$ReadLn,"line",80', { kernel, steps })).toContain(
      'line = [hello|]',
    );
  });

  onKernel.each([
    ['\x03', 3],
    ['\x05', 2],
  ])('turns %j into signal %i, which ends a read', (keys, signal) => {
    const lines = linesOf(`${caught} get I$Read,"read",80`, {
      kernel,
      steps: [{ wait: 1 }, { keys }],
    });
    expect(lines).toEqual([`signal = 000${signal}`, `read: error ${signal}`]);
  });

  onKernel('signals that input is ready', () => {
    const body = `${caught} getstt "ready",SS_Ready
 move.w #300,d2
 setstt "ask",SS_SSig
 nap 0
 getstt "ready",SS_Ready`;
    const lines = linesOf(body, { kernel, steps: [{ send: '' }] });
    expect(lines).toEqual(['ready: error 246', 'ask: ok', 'signal = 012C', 'ready: ok']);
  });
});

describe('descriptors', () => {
  const withDrive = (fields) => ({ modules: [createDescriptor('d1', 'rbf', fields)] });
  const create = ' create "create",Updat_,3,"/d1/x"\n';

  it('make a RAM disk of the size that they give', () => {
    const ram = assemble(
      ' psect ram,(Drivr<<8)+Objct,ReEnt<<8,1,0,Entries\nEntries dc.w 0\n ends\n',
    );
    const { modules } = withDrive({ driver: 'ram', sectorsPerTrack: 100 });
    const body = `${create} open "open",Read_,"/d1@"\n getstt "size",SS_Size\n show "size",d2`;
    expect(linesOf(body, { modules: [ram, ...modules] })).toEqual(
      expect.arrayContaining(['create: ok', 'size = 00006400']),
    );
  });

  it('protect a disk against writing and against formatting', () => {
    expect(linesOf(create, withDrive({ control: 0x20 }))).toEqual(['create: error 242']);
    const body = ' open "open",Updat_,"/d1@"\n put I$Write,"write",1,"x"\n setstt "format",SS_WTrk';
    expect(linesOf(body, withDrive({ control: 1 }))).toEqual([
      'open: ok',
      'write: error 255',
      'format: error 255',
    ]);
  });

  it('find an empty drive not ready', () => {
    expect(linesOf(create, withDrive({ drive: 1 }))).toEqual(['create: error 246']);
  });

  it('that need a file manager in 68000 code are reported by name', () => {
    const manager = assemble(
      ' psect pcf,(FlMgr<<8)+Objct,ReEnt<<8,1,0,Entries\nEntries dc.w 0\n ends\n',
    );
    const pc = createDescriptor('pc', 'rbf', { fileManager: 'pcf' });
    const { lines, notes } = run(Buffer.concat([guest(' probe Read_,"/pc/x"'), manager, pc]));
    expect(lines).toEqual(['open Read_ [/pc/x]: error 208']);
    expect(notes).toEqual([expect.stringContaining('the file manager pcf')]);
  });
});

describe('where the real kernel would come to harm', () => {
  it('I$Detach refuses a wild entry, and the attachment of an open path', () => {
    const body = ` suba.l a2,a2
 try I$Detach,"wild"
 open "open",Read_,"/pipe"
 string a0,"pipe"
 moveq #0,d0
 os9 I$Attach
 try I$Detach,"own"
 try I$Detach,"another"`;
    expect(run(guest(body)).lines).toEqual([
      'wild: error 225',
      'open: ok',
      'own: ok',
      'another: error 250',
    ]);
  });

  it('SS_Size 0 empties a pipe', () => {
    const body = ` open "open",Updat_,"/pipe"
 put I$Write,"write",1,"x"
 moveq #0,d2
 setstt "reset",SS_Size
 getstt "ready",SS_Ready`;
    expect(run(guest(body)).lines.at(-1)).toBe('ready: error 246');
  });
});
