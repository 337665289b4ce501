import { fail, type Call, type Task } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import type { Process } from '../../process.js';
import { WaitQueue } from '../wait-queue.js';

/** The bytes from `start` up to `end`. */
export interface Section {
  start: number;
  end: number;
}

/** What one path has locked in its file. */
export class RecordLock {
  /** The process that used the path last. Its own paths never keep it out. */
  holder?: Process;
  record?: Section;
  endOfFile = false;
  wholeFile = false;
  /** SS_Ticks: how long to wait for another's lock; 0 is for ever. */
  patience = 0;

  get locksAnything(): boolean {
    return this.wholeFile || this.endOfFile || this.record !== undefined;
  }

  covers({ start, end }: Section, fileSize: number): boolean {
    if (this.wholeFile || (this.endOfFile && end > fileSize)) return true;
    return this.record !== undefined && start < this.record.end && end > this.record.start;
  }
}

interface LockedFile {
  readonly locks: Set<RecordLock>;
  readonly data: { readonly size: number };
}

/** Makes processes wait for each other's locks, on all disks, since a deadlock may span them. */
export class LockArbiter {
  private readonly queue: WaitQueue;
  private readonly waitingFor = new Map<Process, RecordLock>();

  constructor(private readonly kernel: Kernel) {
    this.queue = new WaitQueue(kernel);
  }

  /** Gives up the path's record, and returns when no other process has `section` locked. */
  *awaitSection(call: Call, file: LockedFile, own: RecordLock, section: Section): Task {
    const { process } = call;
    this.change(own, { record: undefined });
    const ticks = this.kernel.clock.intervalTicks(own.patience);
    const deadline = this.kernel.clock.ticks + ticks;
    const obstacle = () =>
      [...file.locks].find(
        (lock) =>
          lock !== own &&
          lock.holder !== process &&
          lock.locksAnything &&
          lock.covers(section, file.data.size),
      );
    for (let lock = obstacle(); lock; lock = obstacle()) {
      if (this.leadsBackTo(process, lock)) fail('E$DeadLk');
      const left = deadline - this.kernel.clock.ticks;
      if (ticks !== 0 && left <= 1) fail('E$Lock');
      this.waitingFor.set(process, lock);
      try {
        yield* this.queue.wait(call, ticks && left);
      } finally {
        this.waitingFor.delete(process);
      }
    }
    own.holder = process;
  }

  change(lock: RecordLock, changes: Partial<RecordLock>): void {
    Object.assign(lock, changes);
    for (const [process, awaited] of this.waitingFor) {
      if (awaited !== lock) continue;
      this.waitingFor.delete(process);
      this.kernel.scheduler.wake(process);
    }
  }

  releaseAll(lock: RecordLock): void {
    this.change(lock, { record: undefined, endOfFile: false, wholeFile: false });
  }

  /** Whether the lock's holder waits, through any others, for `process`. */
  private leadsBackTo(process: Process, lock: RecordLock): boolean {
    const seen = new Set<Process>();
    let { holder } = lock;
    while (holder && holder !== process && !seen.has(holder)) {
      seen.add(holder);
      holder = this.waitingFor.get(holder)?.holder;
    }
    return holder === process;
  }
}
