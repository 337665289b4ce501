import { describe, expect, it, vi } from 'vitest';
import { targetMask } from '../../src/cpu/core/layout.js';
import {
  codeStart,
  cpuWith,
  handlerOf,
  machineCode,
  ramSize,
  vectorTaken,
} from './machine-code.js';

/** Runs `drive` on both tiers, checks that all is the same, and gives the translating CPU. */
function onBothTiers(source, drive = (cpu) => cpu.run(1e6), { model = '68000', ...options } = {}) {
  const [interpreted, translated] = [false, true].map((translate) => {
    const cpu = cpuWith(source, model, { translate, ...options });
    cpu.translator.tune({ headStart: 0, hot: 4, warm: 1 });
    vi.spyOn(cpu.translator.regions.current, 'set');
    drive(cpu);
    return cpu;
  });
  const state = (cpu) => [cpu.instructions, cpu.pc, cpu.sr, cpu.usp, cpu.ssp, ...cpu.registers];
  expect(state(translated)).toEqual(state(interpreted));
  expect(Buffer.compare(translated.memory.bytes, interpreted.memory.bytes)).toBe(0);
  expect(interpreted.translator.regions.current.set).not.toHaveBeenCalled();
  expect(translated.translator.regions.current.set).toHaveBeenCalled();
  return translated;
}

describe('translated code', () => {
  it('sees its own next instruction change', () => {
    const cpu = onBothTiers(`
      lea patch+2(pc),a1
      movea.w #$3000,a0
      moveq #99,d7
loop  move.w d7,(a0)
patch addi.w #1000,d0
      cmpi.w #50,d7
      bne.s on
      movea.l a1,a0
on    cmpi.w #40,d7
      bne.s next
      movea.w #$3000,a0
next  dbra d7,loop`);
    expect(cpu.d[0]).toBe(50 * 1000 + 445 + 40 * 40);
  });

  it.each(['writeBytes', 'write16'])('is dropped when the host reloads it with %s', (method) => {
    const program = (step) => ` moveq #99,d7\nloop addq.l #${step},d0\n dbra d7,loop`;
    const cpu = onBothTiers(program(1), (each) => {
      each.run(1e6);
      const code = Buffer.from(machineCode(program(3)));
      each.memory[method](
        codeStart + 2,
        method === 'write16' ? code.readUInt16BE(2) : code.subarray(2),
      );
      each.pc = codeStart;
      each.run(1e6);
    });
    expect(cpu.d[0]).toBe(400);
  });

  it('is dropped on a write to the middle of a run of code that spans three pages', () => {
    const start = 0x23f0;
    const padding = ' move.l #0,($4000).l\n'.repeat(55);
    const source = ` moveq #99,d7\nloop\n${padding} addq.l #1,d0\n${padding} dbra d7,loop\n dc.w $A000`;
    const cpu = onBothTiers('', (each) => {
      each.memory.writeBytes(start, machineCode(source));
      for (const step of [' addq.l #1,d0', ' addq.l #3,d0']) {
        each.memory.writeBytes(start + 2 + 550, machineCode(step));
        each.pc = start;
        each.run(1e6);
      }
    });
    expect(cpu.d[0]).toBe(400);
  });

  it('is used again when the same program comes back, and only then', () => {
    const regions = [];
    const cpu = onBothTiers('', (each) => {
      for (const step of [1, 2, 1]) {
        const source = ` moveq #99,d7\nloop addq.l #${step},d0\n dbra d7,loop\n dc.w $A000`;
        each.memory.writeBytes(codeStart, machineCode(source));
        each.pc = codeStart;
        each.run(1e6);
        if (each.translate) regions.push(each.translator.regions.current.get(codeStart + 2));
      }
    });
    expect(cpu.d[0]).toBe(400);
    expect(regions.map((region) => regions.indexOf(region))).toEqual([0, 1, 0]);
  });

  it('keeps apart two addresses of one module that share an entry in the table', () => {
    const far = codeStart + targetMask + 2;
    const cpu = onBothTiers(
      ` addq.l #1,d0\n jmp ${far}`,
      (each) => {
        // They share their count too, so one is ripe and then the other hot.
        each.translator.tune({ ripe: 3, warm: 100 });
        each.memory.writeBytes(far, machineCode(` addq.l #3,d1\n jmp ${codeStart}`));
        each.run(4000);
      },
      { ramSize: 1 << 21 },
    );
    expect([cpu.d[0], cpu.d[1]]).toEqual([1000, 3000]);
    expect([...cpu.translator.regions.current.keys()]).toEqual(
      expect.arrayContaining([codeStart, far]),
    );
  });

  it('is not made while the interpreter has its head start', () => {
    const cpu = cpuWith('loop addq.l #1,d0\n bra.s loop');
    const counts = [cpu.translator.tuning.headStart, 10_000].map((budget) => {
      cpu.run(budget);
      return cpu.translator.regions.all.length;
    });
    expect(counts).toEqual([0, 1]);
  });

  it('is made for ripe addresses along with a hot one', () => {
    const cpu = cpuWith('one addq.l #1,d0\n bra.w two\ntwo addq.l #1,d1\n bra.w one');
    cpu.translator.tune({ headStart: 0, ripe: 2, hot: 4, warm: 100 });
    const add = vi.spyOn(cpu.core, 'add');
    cpu.run(4000);
    expect(add.mock.calls.map(([functions]) => functions.length)).toEqual([2]);
  });

  it('is all dropped at the limit, and made again in the same places', () => {
    const hops = Array.from({ length: 30 }, (_, at) => ` addq.l #1,d0\n bra.w to${at}\nto${at}`);
    const cpu = onBothTiers(`top\n${hops.join('\n')}\n bra.w top`, (each) => {
      each.translator.tune({ warm: 100, mostRegions: 8 });
      const places = each.core.table.length;
      each.run(61 * 1000);
      expect(each.core.table.length).toBeLessThanOrEqual(places + 512);
    });
    expect(cpu.translator.regions.current.set.mock.calls.length).toBeGreaterThan(1000);
    expect([cpu.d[0], cpu.translator.regions.all.length <= 8]).toEqual([30_000, true]);
  });

  it('overflows on the least long divided by -1', () => {
    const cpu = onBothTiers(`
      moveq #99,d7
      moveq #-1,d1
loop  move.l #$80000000,d0
      divs.w d1,d0
      svs d2
      dbra d7,loop`);
    expect([cpu.d[0], cpu.d[2]]).toEqual([0x80000000, 0xff]);
  });

  it.each([
    ['below address 0', 'movem.l d0-d7,-(a0)', 0x0340],
    ['beyond RAM', 'movem.l (a0)+,d0-d6', ramSize - 0x0340],
  ])('faults when a MOVEM reaches %s', (_name, instruction, start) => {
    const faults = [];
    onBothTiers(` lea ${start},a0\nloop ${instruction}\n bra.s loop`, (cpu) => {
      cpu.onException = ({ fault }) => (faults.push(fault.address), cpu.requestStop(), true);
      cpu.run(1e6);
    });
    expect(faults).toEqual(Array(2).fill(start < 0x1000 ? 2 ** 32 - 4 : ramSize));
  });

  it('faults in mid-region with exact registers and flags', () => {
    const cpu = onBothTiers(
      ` lea ${ramSize - 400},a0\nloop subq.b #1,d0\n move.l (a0)+,d1\n bra.s loop`,
    );
    expect([vectorTaken(cpu), cpu.d[0], cpu.instructions]).toEqual([2, 256 - 101, 304]);
  });

  it('takes an interrupt at the instruction that unmasks it', () => {
    const source =
      'loop move.w #$2700,sr\n addq.l #1,d0\n move.w #$2000,sr\n addq.l #1,d1\n bra.s loop';
    const cpu = onBothTiers(source, (each) => {
      each.run(5001);
      each.raiseInterrupt(2);
      each.run(5000);
    });
    expect([vectorTaken(cpu), cpu.d[0], cpu.d[1]]).toEqual([26, 1001, 1000]);
  });

  it('returns to where the stack says, not to the inlined caller', () => {
    const cpu = onBothTiers(`
      moveq #99,d7
loop  bsr.s sub
      addq.l #1,d0
      dbra d7,loop
      bra.s end
sub   cmpi.w #10,d7
      bcc.s out
      addq.l #2,(sp)
out   rts
end`);
    expect(cpu.d[0]).toBe(90);
  });

  it.each([
    ['a copy', 'move.l (a0)+,(a1)+', 0x0000, 0x4000],
    ['a copy onto itself upward', 'move.b (a0)+,(a1)+', 0x03f8, 0x03fb],
    ['a copy onto itself downward', 'move.w (a0)+,(a1)+', 0x0008, 0x0004],
    ['a copy off the end of RAM', 'move.l (a0)+,(a1)+', 0x0000, ramSize - 400],
    ['a fill', 'move.l d0,(a1)+', 0, 0x4002],
    ['a clearing', 'clr.w (a1)+', 0, 0x0200],
  ])('does %s as the loop would, in slices of any length', (_name, instruction, from, to) => {
    const source = ` lea ${from},a0\n lea ${to},a1\n move.l #$81020304,d0\n move.w #254,d1\nloop ${instruction}\n dbra d1,loop`;
    for (const slice of [1e6, 201]) {
      onBothTiers(source, (cpu) => {
        while (cpu.run(slice) === 'budget');
      });
    }
  });
});

describe.each(['68000', '68010', '68030', 'cpu32'])('a quiet trap on the %s', (model) => {
  const calls = ' moveq #99,d7\nloop addq.l #1,d0\n trap #5\n addq.l #1,d1\n dbra d7,loop';

  /** Gives the CPU that translated, and what its hooks saw. */
  function trapping(handler, { sr = 0x0300, quietTraps = 1 << 5, interrupt = 0 } = {}) {
    let seen;
    const drive = (cpu) => {
      seen = { vectors: [], returns: 0 };
      cpu.memory.writeBytes(0x2000, machineCode(`${handler}\n rte`));
      cpu.memory.write32(4 * 37, 0x2000);
      Object.assign(cpu, { sr, quietTraps });
      cpu.onException = ({ vector }) => seen.vectors.push(vector) < 0;
      cpu.onReturn = () => seen.returns++;
      if (interrupt) cpu.raiseInterrupt(interrupt);
      cpu.run(1e6);
    };
    return { cpu: onBothTiers(calls, drive, { model }), ...seen };
  }

  it('is taken and left in regions, unseen', () => {
    const { cpu, vectors, returns } = trapping(' add.b (sp),d2\n ori.w #1,(sp)');
    expect([cpu.d[1], cpu.d[2], cpu.sr & 0xff00, vectors]).toEqual([100, 300 % 256, 0x0300, []]);
    expect(returns).toBeLessThan(10);
  });

  it.each([
    ['from system state', { sr: 0x2300 }],
    ['under another number', { quietTraps: ~(1 << 5) }],
  ])('is seen %s', (_name, options) => {
    expect(trapping(' nop', options)).toMatchObject({ vectors: Array(100).fill(37), returns: 100 });
  });

  it('takes the interrupt that its return unmasks', () => {
    const { cpu } = trapping(' cmpi.w #50,d0\n bne.s out\n clr.w (sp)\nout', { interrupt: 2 });
    expect([cpu.pc, cpu.d[0], cpu.d[1]]).toEqual([handlerOf(26) + 2, 50, 49]);
  });

  it('tells of the return through another frame', () => {
    const moveFrame = ' move.l (sp),d2\n move.l 4(sp),-(sp)\n move.l d2,-(sp)';
    expect(trapping(moveFrame).returns).toBe(100);
  });
});
