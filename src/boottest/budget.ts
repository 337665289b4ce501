import type { Machine } from '../machine/machine.js';

export interface Timeout {
  kind: 'timeout';
  /** Which one was spent, in words. */
  budget: string;
  /** Whether the CPU was at work near the end. */
  busy: boolean;
}

/** Ticks alone keep an idle system well under this share of the time. */
const busyShare = 0.2;
const sampleSeconds = 1;

interface Sample {
  now: number;
  seconds: number;
  executed: number;
}

/** The virtual time of one step, and the real time of the whole run. */
export class Budget {
  private readonly wallDeadline: number;
  private stepSeconds = Infinity;
  private stepEnd = Infinity;
  private older: Sample;
  private newer: Sample;

  constructor(
    private readonly machine: Machine,
    private readonly wallSeconds: number,
  ) {
    this.wallDeadline = Date.now() + 1000 * wallSeconds;
    this.older = this.newer = this.sample();
  }

  startStep(seconds: number): void {
    this.older = this.newer = this.sample();
    [this.stepSeconds, this.stepEnd] = [seconds, this.newer.seconds + seconds];
  }

  check(): Timeout | undefined {
    const sample = this.sample();
    if (sample.seconds - this.newer.seconds >= sampleSeconds) {
      [this.older, this.newer] = [this.newer, sample];
    }
    if (sample.seconds < this.stepEnd && Date.now() < this.wallDeadline) return undefined;
    const budget =
      sample.seconds < this.stepEnd
        ? `${this.wallSeconds} s of real time (--wall-timeout)`
        : `${this.stepSeconds} s of virtual time (--timeout)`;
    const busy = sample.executed - this.older.executed > busyShare * (sample.now - this.older.now);
    return { kind: 'timeout', budget, busy };
  }

  private sample(): Sample {
    const { now, seconds, idleTime } = this.machine.clock;
    return { now, seconds, executed: now - idleTime };
  }
}
