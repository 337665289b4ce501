// Tells an endless loop from work that needs more time.
import type { Cpu } from '../cpu/cpu.js';
import { disassemble } from '../cpu/disassemble.js';
import { statusBits } from '../cpu/flags.js';
import type { Machine } from '../machine/machine.js';
import type { Registers } from '../machine/observer.js';
import type { CallRecord } from './call-record.js';

/** Enough to get out of an interrupt's service routine. */
const leadIn = 2000;
const probeLength = 50_000;
const mostMemoryComparisons = 8;
const longestCallCycle = 16;
const leastCallsForCycle = 3 * longestCallCycle;
const conditional = /^(b(hi|ls|cc|cs|hs|lo|ne|eq|vc|vs|pl|mi|ge|lt|gt|le)|db\w+|jmp|jsr)\b/;

interface Activity {
  registers: Registers;
  /** Why the loop cannot end, if there is one. */
  proof?: string;
}

/** Runs the CPU a little further, with time standing still. */
export function probeActivity(machine: Machine, calls: CallRecord[]): Activity {
  const { cpu } = machine;
  const cycle = repeatedCalls(calls);
  const tracer = cpu.onInstruction;
  cpu.onInstruction = undefined;
  cpu.run(leadIn);
  const start = machine.captureRegisters();
  const { repeats, visits, inUserState } = watch(machine, start);
  cpu.onInstruction = tracer;
  const registers = inUserState ?? start;
  if (repeats) return { registers, proof: 'its registers and memory repeat exactly' };
  if (hasNoWayOut(cpu, visits)) return { registers, proof: 'it has no conditional branch' };
  return { registers, proof: cycle && `it repeats ${cycle}` };
}

function watch(machine: Machine, start: Registers) {
  const { cpu, memory } = machine;
  const before = memory.bytes.slice();
  const visits = { user: new Map<number, number>(), system: new Map<number, number>() };
  let inUserState: Registers | undefined;
  let [repeats, comparisons, executed] = [false, 0, 0];
  cpu.onInstruction = (address) => {
    const counts = cpu.sr & statusBits.supervisor ? visits.system : visits.user;
    counts.set(address, (counts.get(address) ?? 0) + 1);
    if (counts === visits.user) inUserState ??= machine.captureRegisters(address);
    if (executed++ === 0 || address !== start.pc || cpu.sr !== start.sr || repeats) return;
    const sameRegisters = cpu.registers.every((value, index) => value === start.values[index]);
    if (sameRegisters && comparisons++ < mostMemoryComparisons) {
      repeats = Buffer.compare(before, memory.bytes) === 0;
    }
  };
  cpu.run(probeLength);
  return { repeats, inUserState, visits: inUserState ? visits.user : visits.system };
}

function hasNoWayOut({ memory, model }: Cpu, visits: Map<number, number>): boolean {
  const isUnconditional = (address: number) =>
    !conditional.test(disassemble(memory.bytes, address & memory.addressMask, model).text);
  const loop = [...visits];
  return loop.length > 0 && loop.every(([address, count]) => count > 2 && isUnconditional(address));
}

/** The names of the calls, if the latest are one short sequence over and over. */
function repeatedCalls(calls: CallRecord[]): string | undefined {
  const ended = calls.filter((call) => call.ended);
  if (ended.length < leastCallsForCycle) return undefined;
  const lines = ended.map(String);
  for (let period = 1; period <= longestCallCycle; period++) {
    if (lines.every((line, index) => index < period || line === lines[index - period])) {
      return [...new Set(ended.slice(-period).map(({ name }) => name))].join(', ');
    }
  }
  return undefined;
}
