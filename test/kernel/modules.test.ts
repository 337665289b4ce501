import { expect, it } from 'vitest';
import { assemble, assembleFile, runProgram } from './harness.js';

const program = (body) => ` use conformance.d\n program user\n${body}\n finish\n ends\n`;
const load = (name) => ` string a0,"${name}"\n moveq #Exec_,d0\n os9 F$Load`;
const freeBytes = ' moveq #0,d0\n moveq #0,d1\n os9 F$GBlkMp';

it('keeps a displaced revision in memory until its last user has ended', () => {
  const sleeper = (revision) =>
    assemble(` psect sleeper,(Prgrm<<8)+Objct,(ReEnt<<8)+${revision},1,512,Start
Start move.l d2,d0 sleeps for as many ticks as its priority
 os9 F$Sleep
 moveq #${revision},d1
 os9 F$Exit
 ends
`);
  const fork = (priority) =>
    ` string a0,"sleeper"\n moveq #0,d0\n moveq #0,d1\n moveq #0,d2\n moveq #${priority},d4\n os9 F$Fork`;
  const fillMemory = ` moveq #16,d0\n os9 F$SRqMem\n bcs.s Full
 rept 4\n move.l #$4AFC4AFC,(a2)+\n endr\n dbra d7,Fill\nFull`;
  const body = `${fork(5)}\n${fork(100)}\n${load('newer')}\n reap "first"
 move.w #2000,d7\nFill${fillMemory} reap "second"`;
  const files = { 'CMDS/sleeper': sleeper(1), 'CMDS/newer': sleeper(2) };
  expect(runProgram(program(body), { files }).output).toMatch(/^first = 0001\nsecond = 0001\n/);
});

it('frees an unused sticky module when memory runs short', () => {
  const body = `${load('sticky')}\n os9 F$UnLink\n${freeBytes}\n move.l d3,d7
 move.l #$7F000000,d0\n os9 F$SRqMem\n${freeBytes}\n gap "freed",d3,d7
 string a0,"sticky"\n moveq #0,d0\n try F$Link,"link"`;
  const files = { 'CMDS/sticky': assembleFile('modules/sticky.a') };
  expect(runProgram(program(body), { files }).output).toMatch(/^freed = 00000070\nlink: error 221/);
});
