import { describe, expect, it } from 'vitest';
import { GuestFault, vectorName, vectors } from '../../src/cpu/vectors.js';
import {
  codeStart,
  cpuWith,
  handlerOf,
  machineCode,
  ramSize,
  ran,
  stacked,
  vectorTaken,
} from './machine-code.js';

describe('run', () => {
  it('counts each instruction, inside hooks too', () => {
    const cpu = cpuWith('loop nop\n trap #0\n bra.s loop');
    const times = [];
    cpu.onException = () => times.push(cpu.instructions) > 0;
    expect([cpu.run(7), cpu.run(0), cpu.instructions]).toEqual(['budget', 'budget', 7]);
    expect(times).toEqual([2, 5]);
  });

  it('waits at STOP until an interrupt above the mask', () => {
    const cpu = cpuWith(' stop #$2300');
    expect(cpu.run(100)).toBe('stopped');
    cpu.raiseInterrupt(3);
    expect([cpu.run(100), cpu.instructions]).toEqual(['stopped', 1]);
    cpu.raiseInterrupt(4, 70);
    expect([cpu.run(100), vectorTaken(cpu), cpu.sr]).toEqual(['requested', 70, 0x2400]);
    expect(stacked(cpu)).toEqual([0x2300, 0, codeStart + 4]);
  });

  it('takes level 7 once for each edge, whatever the mask', () => {
    const cpu = cpuWith(' nop');
    cpu.memory.writeBytes(handlerOf(31), machineCode('spin bra.s spin'));
    cpu.raiseInterrupt(7);
    cpu.run(100);
    expect([cpu.pc, stacked(cpu).length]).toEqual([handlerOf(31), 3]);
  });

  it('halts on a fault while stacking a fault', () => {
    const cpu = cpuWith(' addq.l #1,sp\n trap #0');
    expect([cpu.run(100), cpu.run(100)]).toEqual(['halted', 'halted']);
    expect(cpu.doubleFault).toMatchObject({
      vector: vectors.addressError,
      instructionAddress: codeStart + 2,
    });
  });

  it('can be called from a hook, on the same clock', () => {
    const cpu = cpuWith(' trap #0\n moveq #1,d0\n dc.w $A000\n moveq #2,d1');
    cpu.onException = () => {
      const { pc } = cpu;
      cpu.pc = codeStart + 6;
      expect(cpu.run(100)).toBe('requested');
      cpu.pc = pc;
      return true;
    };
    expect([cpu.run(100), cpu.d[0], cpu.d[1], cpu.instructions]).toEqual(['requested', 1, 2, 5]);
  });

  it('turns a wild pointer in a host call into a bus error', () => {
    const cpu = cpuWith(' dc.w $A001');
    cpu.onHostCall = (opcode) => (
      opcode & 1 ? cpu.memory.read32(ramSize) : cpu.requestStop(),
      true
    );
    cpu.run(100);
    expect(vectorName(vectorTaken(cpu))).toBe('bus error');
  });

  it('tells of each instruction and each RTE', () => {
    const cpu = cpuWith(' pea on(pc)\n clr.w -(sp)\n rte\non');
    const seen = [];
    cpu.onInstruction = (address) => seen.push(address - codeStart);
    cpu.onReturn = () => seen.push(`to ${cpu.pc - codeStart}, SR ${cpu.sr}`);
    cpu.run(100);
    expect(seen).toEqual([0, 4, 6, 'to 8, SR 0', 8]);
  });
});

describe('tracing', () => {
  it('follows the first instruction that starts with T set', () => {
    const cpu = ran(' ori.w #$8000,sr\n nop\n nop');
    expect([vectorTaken(cpu), ...stacked(cpu)]).toEqual([vectors.trace, 0xa700, 0, codeStart + 6]);
  });

  it('follows a TRAP into its handler, but no instruction that is refused', () => {
    const frames = [0x2700, 0, handlerOf(vectors.trap), 0xa700, 0, codeStart + 6];
    expect(stacked(ran(' ori.w #$8000,sr\n trap #0'))).toEqual(frames);
    expect(vectorTaken(ran(' ori.w #$8000,sr\n illegal'))).toBe(vectors.illegalInstruction);
  });

  it('follows only a change of flow with T0', () => {
    const cpu = ran(' ori.w #$4000,sr\n nop\n bra.s on\n nop\non', '68020');
    expect(stacked(cpu)).toEqual([0x6700, 0, codeStart + 10, 0x2024, 0, codeStart + 6]);
  });
});

describe('memory', () => {
  it.each([
    ['read32', [ramSize - 2]],
    ['write8', [-1, 0]],
    ['readBytes', [0, ramSize + 1]],
    ['readBytes', [8, -1]],
    ['fill', [ramSize - 1, 2]],
    ['writeBytes', [ramSize - 1, Uint8Array.of(1, 2)]],
  ])('refuses %s(%j) and changes nothing', (method, parameters) => {
    const { memory } = cpuWith('', '68020');
    expect(() => memory[method](...parameters)).toThrow(GuestFault);
    expect(memory.read8(ramSize - 1)).toBe(0);
  });
});
