import { describe, expect, it } from 'vitest';
import { instructionsPerSecond } from '../../src/machine/clock.js';
import { Machine } from '../../src/machine/machine.js';

function idleMachine() {
  const machine = new Machine({ model: '68000', ramSize: 1024, date: new Date(0) });
  machine.cpu.stopped = true;
  return machine;
}

describe('virtual time', () => {
  it('skips to each event in order, and stops when there is none', () => {
    const machine = idleMachine();
    const { clock } = machine;
    const seen = [];
    const log = (name) => () => seen.push(`${name} ${clock.now}`);
    const repeating = clock.every(20, log('every'));
    clock.after(50, () => repeating.cancel());
    clock.after(20, log('later'));
    clock.after(10, log('cancelled')).cancel();
    expect(machine.run()).toEqual({ kind: 'idle' });
    expect(seen).toEqual(['every 20', 'later 20', 'every 40']);
    expect([clock.idleTime, machine.cpu.instructions]).toEqual([50, 0]);
  });

  it('carries the date on from where it was set', () => {
    const { clock } = idleMachine();
    clock.spend(instructionsPerSecond);
    clock.date = new Date('1999-12-31T23:59:59Z');
    clock.spend(2 * instructionsPerSecond);
    expect(clock.date.toISOString()).toBe('2000-01-01T00:00:01.000Z');
  });
});
