import { systemGlobals } from '../module/definitions/globals.js';
import { secondsPerDay } from '../os9/dates.js';
import type { GuestMemory } from './guest-memory.js';
import { GuestRecord } from './guest-record.js';
import { toGregorian } from './time/calendar.js';
import type { SystemClock } from './time/system-clock.js';

export const globalsSize = systemGlobals.D_End;

/** The system globals, at a6 in system state. Those that the kernel does not keep read as zero. */
export class Globals extends GuestRecord<keyof typeof systemGlobals> {
  constructor(
    memory: GuestMemory,
    address: number,
    private readonly clock: SystemClock,
  ) {
    super(memory, address, systemGlobals);
  }

  setDeviceTable(address: number, count: number, entrySize: number): void {
    this.setLongs({ D_DevTbl: address }).setWords({ D_DevCnt: count, D_DevSiz: entrySize });
  }

  /** Brings up to date what changes by itself, before guest code looks. */
  refresh(currentProcess: number): void {
    const { clock } = this;
    const moment = clock.moment();
    this.setWords({ D_Tick: clock.ticksPerSecond - clock.tickOfSecond }).setLongs({
      D_Proc: currentProcess,
      D_Year: toGregorian(moment).date, // with D_Month and D_Day
      D_Julian: moment.day,
      D_Second: secondsPerDay - moment.second,
      D_Ticks: clock.ticks,
    });
  }
}
