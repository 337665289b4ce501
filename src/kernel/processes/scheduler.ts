import { statusBits } from '../../cpu/flags.js';
import type { Timer } from '../../machine/clock.js';
import { fail, type Task } from '../call.js';
import type { Globals } from '../globals.js';
import type { Process, Wait, WakeReason } from '../process.js';
import type { SystemClock } from '../time/system-clock.js';

const oldestAge = 0xffff;
/** Puts the processes at or above D_MaxAge ahead of all that age. */
const strictRank = 2 ** 50;

/** Not inside a system call, nor while it has interrupts masked. */
function canBePreempted({ top, activations }: Process): boolean {
  return !top.task && activations.length === 1 && !(top.registers.sr & statusBits.interruptMask);
}

/** Chooses the process that runs, by priority and age. */
export class Scheduler {
  current?: Process;
  /** Called when `next` might now choose otherwise, or its choice has a signal to take. */
  onChange: () => void = () => {};
  /** Highest rank first. Ranking each newcomer one lower is the same as ageing all the others. */
  private readonly active: Process[] = [];
  private arrivals = 0;
  private sliceEnd = 0;
  private sliceOver = false;
  private sliceTimer?: Timer;

  constructor(
    private readonly clock: SystemClock,
    private readonly globals: Globals,
  ) {}

  /** The process to run now.  */
  next(): Process | undefined {
    const { current } = this;
    if (current && this.sliceOver && canBePreempted(current)) {
      this.current = undefined;
      this.enqueue(current);
    }
    this.current ??= this.dequeue();
    if (this.current && this.active.length > 0) this.watchSlice();
    return this.current;
  }

  /** Stops the running process until `wake`, a signal, or the end of `ticks` (0: no limit). */
  *sleep(process: Process, ticks = 0, waitingFor: Wait = 'sleep'): Task<WakeReason> {
    this.requireCurrent(process);
    if (waitingFor === 'sleep' && process.deadlySignal !== undefined) return 'signal';
    const timeOut = () => this.wake(process, 'timeout');
    const timer = ticks > 0 ? this.clock.afterTicks(ticks, timeOut) : undefined;
    this.suspend(process, waitingFor);
    yield;
    timer?.cancel();
    return process.wakeReason;
  }

  /** Lets the other active processes have their turn. */
  *giveWay(process: Process): Task {
    this.requireCurrent(process);
    this.suspend(process, 'sleep');
    this.wake(process);
    yield;
  }

  /** Does nothing to a process that is awake. */
  wake(process: Process, reason: WakeReason = 'woken'): void {
    if (process.waitingFor === undefined) return;
    process.waitingFor = undefined;
    process.wakeReason = reason;
    this.activate(process);
  }

  /** Makes a process active. It pre-empts one of lower priority. */
  activate(process: Process): void {
    this.enqueue(process);
    if (this.current && process.priority > this.current.priority) this.sliceOver = true;
    this.onChange();
  }

  /** Takes a process out of the running. Without `waitingFor`, nothing wakes it. */
  suspend(process: Process, waitingFor?: Wait): void {
    process.waitingFor = waitingFor;
    if (this.current === process) this.current = undefined;
    else this.leaveQueue(process);
  }

  setPriority(process: Process, priority: number): void {
    process.priority = priority;
    if (this.leaveQueue(process)) this.activate(process);
    else if (process === this.current) this.reconsider();
  }

  /** Ends the slice if the running process has lost its claim, through a change of priorities. */
  reconsider(): void {
    const priority = this.current?.priority ?? 0;
    const outranked = this.active.some((other) => other.priority > priority);
    if (outranked || priority < this.globals.word('D_MinPty')) this.sliceOver = true;
  }

  /** P$Age. */
  ageOf(process: Process): number {
    const ageing = this.active.includes(process) && process.rank < strictRank;
    const age = ageing ? process.rank + this.arrivals : process.priority;
    return Math.min(age, ageing ? this.globals.word('D_MaxAge') || oldestAge : oldestAge);
  }

  /** An interrupt service routine has no process to wait with. */
  private requireCurrent(process: Process): void {
    if (process !== this.current) fail('E$IPrcID');
  }

  private enqueue(process: Process): void {
    const maximumAge = this.globals.word('D_MaxAge');
    const strict = maximumAge > 0 && process.priority >= maximumAge;
    process.rank = process.priority + (strict ? strictRank : -++this.arrivals);
    const place = this.active.findLastIndex((other) => other.rank >= process.rank) + 1;
    this.active.splice(place, 0, process);
  }

  private dequeue(): Process | undefined {
    const minimumPriority = this.globals.word('D_MinPty');
    // A killed process runs at any priority, or it could never end.
    const chosen = this.active.find((one) => one.priority >= minimumPriority || one.condemned);
    if (chosen) this.leaveQueue(chosen);
    this.sliceEnd = this.clock.ticks + this.globals.word('D_TSlice');
    this.sliceOver = false;
    return chosen;
  }

  private leaveQueue(process: Process): boolean {
    const place = this.active.indexOf(process);
    if (place >= 0) this.active.splice(place, 1);
    return place >= 0;
  }

  private watchSlice(): void {
    this.sliceTimer ??= this.clock.afterTicks(Math.max(this.sliceEnd - this.clock.ticks, 1), () => {
      this.sliceTimer = undefined;
      if (this.clock.ticks >= this.sliceEnd) this.sliceOver = true;
      this.onChange();
    });
  }
}
