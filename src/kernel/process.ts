import type { Task } from './call.js';
import type { Registers } from './registers.js';

/** Why a sleep ended. */
export type WakeReason = 'woken' | 'signal' | 'timeout';

export class Process {
  /** The group in the upper word, the user in the lower. */
  user = 0;
  /** P$Signal: the last signal that arrived; 0 once it has been delivered. */
  lastSignal = 0;
  /** Set by S$Kill: the process ends as soon as it leaves the kernel. */
  condemned = false;
  /** P$RBytes and P$WBytes, which the I/O system counts. */
  bytesRead = 0;
  bytesWritten = 0;

  constructor(
    readonly id: number,
    /** The guest address of the process descriptor: a4 in system state. */
    readonly address: number,
  ) {}

  get superUser(): boolean {
    return this.user >>> 16 === 0;
  }

  /** The signal that ends a wait for I/O, and is then the call's error: S$Kill or 2 to 31. */
  get deadlySignal(): number | undefined {
    return this.lastSignal || undefined;
  }
}

export interface Scheduler {
  /** Stops the running process until `wake`, a signal, or the end of `ticks` (0: no limit). */
  sleep(process: Process, ticks?: number): Task<WakeReason>;
  /** Does nothing to a process that is awake. */
  wake(process: Process): void;
}

export type GuestCaller = (process: Process, address: number, registers: Registers) => Task;
