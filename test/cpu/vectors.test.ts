import { describe, expect, it } from 'vitest';
import { Cpu } from '../../src/cpu/cpu.js';
import { slots } from '../../src/cpu/core/layout.js';
import { shared } from '../support/needs.js';
import {
  differences,
  faultDifferences,
  load,
  readCases,
  step,
  vectorFiles,
  wipe,
} from './single-step.js';

const folder = shared('cpu-vectors');
const stopLength = 4;

function judge(cpu, { name, final, addressError }, taken) {
  if (addressError) return faultDifferences(cpu, final, taken);
  // After a STOP the vectors still name the STOP itself.
  const hasStopped = name.includes('STOP') && taken.length === 0;
  return differences(cpu, final, hasStopped ? cpu.pc - stopLength : cpu.pc);
}

/** Enters the translator directly, since `run` keeps traced code away from it. */
function runInRegion(cpu) {
  cpu.state[slots.remaining] = 1;
  cpu.pc = (cpu.core.functions.enter(cpu.pc | 1) & ~1) >>> 0;
  const hasRun = cpu.state[slots.remaining] === 0;
  cpu.state[slots.remaining] = 0;
  return hasRun;
}

function runAll(cpu, runFirst) {
  const counts = { plain: 0, addressError: 0, ranFirst: 0 };
  const failures = [];
  for (const file of vectorFiles(folder)) {
    for (const vector of readCases(folder, file)) {
      load(cpu, vector.initial);
      const hasRun = runFirst(cpu);
      const taken = hasRun ? [] : step(cpu);
      const found = judge(cpu, vector, taken);
      if (found.length > 0) failures.push(`${vector.name}: ${found.join('; ')}`);
      counts[vector.addressError ? 'addressError' : 'plain']++;
      if (hasRun) counts.ranFirst++;
      wipe(cpu, vector);
    }
  }
  expect(failures.slice(0, 10)).toEqual([]);
  expect(counts).toMatchObject({ plain: 41_788, addressError: 9_012 });
  return counts.ranFirst;
}

describe.skipIf(!folder)('the single-step vectors', () => {
  it('match in the interpreter', () => {
    runAll(new Cpu({ model: '68000', ramSize: 1 << 24, translate: false }), () => false);
  });

  it('match through the translator, which leaves only exceptions and mode changes to the interpreter', () => {
    const cpu = new Cpu({ model: '68000', ramSize: 1 << 24 });
    cpu.translator.tune({ hot: 1, longestRegion: 1 });

    expect(runAll(cpu, runInRegion)).toBeGreaterThan(36_000);
  });
});
