// A guest that misbehaves gets an OS-9 error or meets a limit, and the host goes on.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { callNumbers } from '../../src/os9/calls.js';
import { assemble, runProgram } from './harness.js';

const program = (body) => ` use conformance.d\n program unruly\n${body}\n ends\n`;
const outputOf = (body, options) => runProgram(program(body), options).output;
const roomy = { memory: [], ram: 16 << 20 };

/** Repeats a call until it fails, then prints the error and how often it had succeeded. */
const untilRefused = (call) => `
 moveq #-1,d6
Again addq.l #1,d6
${call}
 bcc.s Again
 result "refused"
 show "after",d6
 finish
Sleeper nap 0`;

describe('limits', () => {
  it('refuses forks when the process table is full', () => {
    expect(outputOf(untilRefused(' spawn Sleeper'), roomy)).toMatch(
      /^refused: error 229\nafter = 000003FC\n/,
    );
  });

  it('refuses forks when memory runs out first', () => {
    expect(outputOf(untilRefused(' spawn Sleeper'))).toMatch(/^refused: error 237\n/);
  });

  it('survives processes that all fork without end', () => {
    const report = runProgram(program('Again spawn Again\n bra.s Again'), { timeout: 1 });
    expect(report.failure.error).toBe('E$NoRAM');
  });

  it('limits alarms', () => {
    const set = ' moveq #A$Set,d1\n move.l #1000000,d3\n os9 F$Alarm';
    expect(outputOf(untilRefused(set))).toMatch(/^refused: error 207\nafter = 00001000\n/);
  });

  it('limits pending signals', () => {
    const masked = ' move.w d0,d7\n moveq #0,d0\n moveq #1,d1\n os9 F$SigMask';
    const send = ' move.w d7,d0\n move.w #300,d1\n os9 F$Send';
    expect(outputOf(masked + untilRefused(send))).toMatch(
      /^refused: error 233\nafter = 00001000\n/,
    );
  });

  // Three letters from d6, at (a0).
  const name = ` clr.l -(sp)\n movea.l sp,a0\n move.w d6,d0
 rept 3\n moveq #15,d1\n and.w d0,d1\n addi.b #'a',d1\n move.b d1,(a0)+\n lsr.w #4,d0\n endr
 movea.l sp,a0\n addq.l #4,sp`;

  it('limits events', () => {
    const create = `${name}\n moveq #Ev$Creat,d1\n os9 F$Event`;
    expect(outputOf(untilRefused(create))).toMatch(/^refused: error 207\nafter = 00000400\n/);
  });

  it('limits modules', () => {
    const create = `${name}\n moveq #16,d0\n moveq #0,d2\n os9 F$DatMod`;
    expect(outputOf(untilRefused(create))).toMatch(/^refused: error 206\n/);
  });

  const privileged = (body) => ` use conformance.d
 psect unruly,(Prgrm<<8)+Objct,(ReEnt+SupStat)<<8,1,8192,Start\n use routines.d\n${body}\n ends\n`;

  it('limits interrupt service routines', () => {
    const install = ' lea Start(pc),a0\n moveq #100,d0\n moveq #1,d1\n os9 F$IRQ';
    const { output } = runProgram(privileged(untilRefused(install)));
    expect(output).toMatch(/^refused: error 202\nafter = 00000100\n/);
  });

  it('limits a service that calls itself', () => {
    const body = ` lea Table(pc),a1\n os9 F$SSvc\n try F$MBuf,"call"\n finish
Table dc.w F$MBuf,Serve-*-4,-1\nServe os9 F$MBuf\n rts`;
    expect(runProgram(privileged(body)).output).toMatch(/^call: error 166\n/);
  });

  it('limits breakpoints', () => {
    const fork = ' moveq #0,d4\n bsr SpawnArguments\n lea -200(sp),a2\n os9 F$DFork';
    const output = outputOf(`${fork}\n moveq #17,d2\n try F$DExec,"run"\n finish`);
    expect(output).toMatch(/^run: error 225\n/);
  });

  it('ends a test whose program never stops', () => {
    const report = runProgram(program('Again bra.s Again'), { timeout: 0.5 });
    expect(report.failure).toMatchObject({ kind: 'endless loop', module: 'unruly' });
  });
});

describe('wild pointers', () => {
  const nowhere = ' movea.l #$F00000,a0\n movea.l a0,a1\n movea.l a0,a2';
  const takingPointers =
    `F$Link F$Load F$UnLoad F$Fork F$DFork F$Chain F$DatMod F$TLink F$STrap F$PrsNam
    F$CmpNam F$AllBit F$DelBit F$CRC F$SetCRC F$CpyMem F$GModDr F$GPrDBT F$GPrDsc F$GBlkMp F$SysID
    F$Event F$Sema`.split(/\s+/);

  it('fail each call with a bus error', () => {
    const attempts = takingPointers.map((call) => {
      const d1 = call === 'F$Sema' ? 1 : call === 'F$Event' ? 0 : 64;
      return `${nowhere}\n moveq #2,d0\n moveq #${d1},d1\n moveq #0,d2\n try ${call},"${call}"`;
    });
    const refusals = takingPointers.map((call) => `${call}: error 102\n`);
    expect(outputOf(`${attempts.join('\n')}\n finish`)).toBe(`${refusals.join('')}exit = 0000\n`);
  });

  it.each([
    [
      'a signal',
      ' lea Start(pc),a0\n os9 F$Icpt\n movea.l #$F00000,sp\n os9 F$ID\n moveq #50,d1\n os9 F$Send',
      102,
    ],
    [
      'an exception',
      ' suba.l a0,a0\n lea Table(pc),a1\n os9 F$STrap\n movea.l #$F00000,sp\n illegal',
      166,
    ],
  ])('end a process that has no stack for %s', (_, body, status) => {
    const parent = ' spawn Child\n reap "status"\n finish\nChild';
    const output = outputOf(`${parent}\n${body}\nTable dc.w T_IllIns,Start-*-4,-1`);
    expect(output).toContain(`status = 00${status.toString(16).toUpperCase()}`);
  });

  it.each([0xaf00, 0xaf01, 0xaf02])('treat host call %i as any line-A opcode', (opcode) => {
    expect(outputOf(` spawn Child\n reap "status"\n finish\nChild dc.w ${opcode}`)).toContain(
      '006E',
    );
  });

  it('do not reach the kernel when its tables are overwritten', () => {
    const wipe = ` movea.l #$300000,a0\n lea -$5000(a0),a1
Wipe move.l #-1,(a1)+\n cmpa.l a0,a1\n bne.s Wipe`;
    expect(outputOf(`${wipe}\n spawn Child\n reap "status"\n finish\nChild quit 3`)).toContain(
      '0003',
    );
  });
});

it.each(['user', 'system'])('survives random calls with random registers in %s state', (state) => {
  const value = fc.oneof(fc.nat(20), fc.nat(0x310000), fc.integer(), fc.constant(-1));
  const call = fc.record({
    number: fc.constantFrom(...Object.values(callNumbers)),
    registers: fc.array(value, { minLength: 8, maxLength: 8 }),
    named: fc.boolean(),
  });
  const attributes = state === 'system' ? 'ReEnt+SupStat' : 'ReEnt';
  const source = (calls) =>
    [
      ` psect unruly,(Prgrm<<8)+Objct,(${attributes})<<8,1,4096,Start`,
      'Name dc.b "unruly",0,0',
      ...calls.map(
        ({ registers }, index) =>
          `Values${index} dc.l ${registers.map((each) => each >>> 0).join(',')}`,
      ),
      'Start',
      ...calls.flatMap(({ number, named }, index) => [
        ` movem.l Values${index}(pc),d0-d4/a0-a2`,
        named ? ' lea Name(pc),a0' : '',
        ` os9 ${number}`,
      ]),
      ' os9 F$Exit\n ends\n',
    ].join('\n');
  fc.assert(
    fc.property(fc.array(call, { minLength: 30, maxLength: 60 }), (calls) => {
      const report = runProgram(assemble(source(calls)), { timeout: 0.2 });
      expect(report.stage).toMatch(/first program started|waiting for input/);
    }),
    { numRuns: 12 },
  );
});
