import { errorNumber } from '../../../src/os9/error-codes.js';
import { expect, it } from 'vitest';
import { instructionsPerTick } from '../../../src/machine/clock.js';
import { startBare } from '../bare-machine.js';
import { assemble } from '../harness.js';

const vector = 100;

/** Routines note their turn in a word, a digit each. `main` runs with that word in (a2). */
const driver = (main) => `
 psect driver,(Prgrm<<8)+Objct,(ReEnt+SupStat)<<8,1,1024,Start
 vsect
Turns ds.w 1
 ends
install macro
 lea \\1(pc),a0
 moveq #\\3,d1
 moveq #${vector},d0
 os9 \\2
 endm
Start movea.w d0,a3
 lea Turns(a6),a2
${main}
 move.w (a2),d1
 os9 F$Exit
Fast moveq #1,d0
 bra.s Decline
Early moveq #2,d0
Decline bsr.s Note
 ori.b #Carry,ccr
 rts
Owner moveq #3,d0
 bsr.s Note
Wake move.w a3,d0
 moveq #S$Wake,d1
 os9 F$Send
 rts
Late moveq #4,d0
Note move.w (a2),d1
 lsl.w #4,d1
 add.w d0,d1
 move.w d1,(a2)
 rts
Sleepy moveq #0,d0
 os9 F$Sleep
 move.w d1,(a2)
 bra.s Wake
Wild tst.b $F00000
 ends
`;

function interrupt(main) {
  const { machine } = startBare(assemble(driver(main)));
  machine.clock.after(instructionsPerTick, () => machine.cpu.raiseInterrupt(3, vector));
  return machine.run();
}

const sleep = ' moveq #0,d0\n os9 F$Sleep';

it('polls by priority until a routine claims the interrupt, and wakes the sleeper', () => {
  const installs = ['Late,F$IRQ,9', 'Owner,F$IRQ,5', 'Early,F$IRQ,1', 'Fast,F$FIRQ,0'];
  const main = `${installs.map((each) => ` install ${each}\n`).join('')}${sleep}`;
  expect(interrupt(main)).toEqual({ kind: 'exit', status: 0x123 });
});

it('holds an interrupt while it is masked, and loses no wake-up', () => {
  const main = ` install Owner,F$IRQ,1
 ori.w #$0700,sr
 move.l #200000,d0
Busy subq.l #1,d0
 bne.s Busy
 move.w #7,(a2)
 andi.w #$F8FF,sr
${sleep}`;
  expect(interrupt(main)).toEqual({ kind: 'exit', status: 0x73 });
});

it('crashes on an interrupt that nothing claims', () => {
  const stop = interrupt(` install Early,F$IRQ,1\n${sleep}`);
  expect(stop).toMatchObject({ kind: 'crash', fault: { vector } });
});

it('crashes on an exception in a service routine', () => {
  const stop = interrupt(` install Wild,F$IRQ,1\n${sleep}`);
  expect(stop).toMatchObject({ kind: 'crash', fault: { vector: 2, address: 0xf00000 } });
});

it('does not let a service routine wait', () => {
  const stop = interrupt(` install Sleepy,F$IRQ,1\n${sleep}`);
  expect(stop).toEqual({ kind: 'exit', status: errorNumber('E$IPrcID') });
});
