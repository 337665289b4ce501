import { fail, type Call, type Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';

/** Processes that wait for one thing. Each looks again for itself when it wakes. */
export class WaitQueue {
  private readonly waiting = new Set<Process>();

  constructor(private readonly kernel: Kernel) {}

  get length(): number {
    return this.waiting.size;
  }

  /** False if `ticks` ran out. A deadly signal fails the call with its own number. */
  *wait({ process }: Call, ticks = 0): Task<boolean> {
    this.waiting.add(process);
    try {
      const reason = yield* this.kernel.scheduler.sleep(process, ticks);
      if (process.deadlySignal !== undefined) fail(process.deadlySignal);
      return reason !== 'timeout';
    } finally {
      this.waiting.delete(process);
    }
  }

  wakeAll(): void {
    for (const process of this.waiting) this.kernel.scheduler.wake(process);
    this.waiting.clear();
  }
}
