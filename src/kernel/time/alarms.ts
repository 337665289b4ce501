import type { Timer } from '../../machine/clock.js';
import { fail } from '../call.js';
import type { Process } from '../process.js';
import { millisecondsOf, type Moment } from './calendar.js';
import type { SystemClock } from './system-clock.js';

const mostAlarms = 4096;

export type AlarmTime = { ticks: number; repeats: boolean } | { moment: Moment };

interface Alarm {
  owner: Process;
  time: AlarmTime;
  action: () => void;
  timer?: Timer;
}

/** The pending alarms, by ID. */
export class Alarms {
  private readonly pending = new Map<number, Alarm>();
  private lastId = 0;

  constructor(private readonly clock: SystemClock) {
    clock.onDateChange = () => {
      for (const [id, alarm] of this.pending) if ('moment' in alarm.time) this.arm(id, alarm);
    };
  }

  set(owner: Process, time: AlarmTime, action: () => void): number {
    if (this.pending.size === mostAlarms) fail('E$MemFul');
    if ('moment' in time && this.isPast(time.moment)) fail('E$Param');
    const alarm = { owner, time, action };
    // Even, as the addresses that real OS-9 gives for IDs are.
    const id = (this.lastId += 2);
    this.pending.set(id, alarm);
    this.arm(id, alarm);
    return id;
  }

  ownerOf(id: number): Process | undefined {
    return this.pending.get(id)?.owner;
  }

  delete(id: number): void {
    this.pending.get(id)?.timer?.cancel();
    this.pending.delete(id);
  }

  deleteAll(process: Process): void {
    for (const [id, { owner }] of this.pending) if (owner === process) this.delete(id);
  }

  private arm(id: number, alarm: Alarm): void {
    alarm.timer?.cancel();
    alarm.timer = this.clock.afterTicks(Math.max(this.ticksUntil(alarm.time), 1), () => {
      if ('repeats' in alarm.time && alarm.time.repeats) this.arm(id, alarm);
      else this.pending.delete(id);
      alarm.action();
    });
  }

  private isPast(moment: Moment): boolean {
    return millisecondsOf(moment) < millisecondsOf(this.clock.moment());
  }

  private ticksUntil(time: AlarmTime): number {
    if ('ticks' in time) return time.ticks;
    const milliseconds = millisecondsOf(time.moment) - this.clock.now().getTime();
    return Math.ceil((milliseconds * this.clock.ticksPerSecond) / 1000);
  }
}
