// The host's half of src/guest/clock.a. On entry a5 is the caller's registers and a6 the globals.
import { vectors } from '../cpu/vectors.js';
import { systemGlobals } from '../module/definitions/globals.js';
import { registerFrame } from '../module/definitions/kernel.js';
import { secondsPerDay, unixEpochDay } from '../os9/dates.js';
import { instructionsPerTick, ticksPerSecond, type Timer } from './clock.js';
import { serveDriverCalls, type Outcome } from './driver-call.js';
import type { Machine } from './machine.js';

const interruptLevel = 6;
const pollingPriority = 1;

export function installClockDriver(machine: Machine): void {
  const { cpu, memory, clock } = machine;
  let ticker: Timer | undefined;

  function start(): Outcome {
    if (ticker) return 'carry';
    memory.write16(cpu.a[6] + systemGlobals.D_TckSec, ticksPerSecond);
    memory.write16(cpu.a[6] + systemGlobals.D_Tick, ticksPerSecond);
    [cpu.d[0], cpu.d[1], cpu.a[3]] = [vectors.autovector + interruptLevel, pollingPriority, 0];
    ticker = clock.every(instructionsPerTick, () => cpu.raiseInterrupt(interruptLevel));
  }

  function acknowledge(): void {
    cpu.clearInterrupt(interruptLevel);
    cpu.a[0] = memory.read32(cpu.a[6] + systemGlobals.D_Clock);
  }

  // A month and day of zero in F$STime's d1 ask for the battery-backed clock.
  function supplyTime(): void {
    if ((memory.read32(cpu.a[5] + registerFrame.R$d1) & 0xffff) !== 0) return;
    const { date } = clock;
    const globals = cpu.a[6];
    const seconds = Math.floor(date.getTime() / 1000);
    const days = Math.floor(seconds / secondsPerDay);
    memory.write16(globals + systemGlobals.D_Year, date.getUTCFullYear());
    memory.write8(globals + systemGlobals.D_Month, date.getUTCMonth() + 1);
    memory.write8(globals + systemGlobals.D_Day, date.getUTCDate());
    memory.write32(globals + systemGlobals.D_Julian, unixEpochDay + days);
    memory.write32(globals + systemGlobals.D_Second, (days + 1) * secondsPerDay - seconds);
  }

  serveDriverCalls(machine, { H$ClkStart: start, H$ClkAck: acknowledge, H$ClkTime: supplyTime });
}
