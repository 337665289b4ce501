import {
  instructionsPerTick,
  ticksPerSecond,
  type Timer,
  type VirtualClock,
} from '../../machine/clock.js';
import { momentOf, type Moment } from './calendar.js';

const inFractionsOfSecond = 0x80000000;
const fractionsPerSecond = 256;

/** Ticks and the date. Nothing happens on a tick that nobody waits for, so idle time is free. */
export class SystemClock {
  readonly ticksPerSecond = ticksPerSecond;
  /** Called after the date has been set. */
  onDateChange?: () => void;

  constructor(private readonly clock: VirtualClock) {}

  /** Since the machine started. */
  get ticks(): number {
    return Math.floor(this.clock.now / instructionsPerTick);
  }

  /** How far the current second has come. */
  get tickOfSecond(): number {
    return Math.floor((this.now().getUTCMilliseconds() * ticksPerSecond) / 1000);
  }

  now(): Date {
    return this.clock.date;
  }

  moment(): Moment {
    return momentOf(this.now());
  }

  setDate(date: Date): void {
    this.clock.date = date;
    this.onDateChange?.();
  }

  /** Runs `action` on the `count`th tick from now. */
  afterTicks(count: number, action: () => void): Timer {
    return this.clock.after((this.ticks + count) * instructionsPerTick - this.clock.now, action);
  }

  /** The time that F$Sleep and F$Alarm take: ticks, or with the top bit 256ths of a second. */
  intervalTicks(interval: number): number {
    if (interval < inFractionsOfSecond) return interval;
    return Math.ceil(((interval - inFractionsOfSecond) * ticksPerSecond) / fractionsPerSecond);
  }
}
