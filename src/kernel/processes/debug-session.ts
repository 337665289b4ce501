import { statusBits } from '../../cpu/flags.js';
import { vectors, type CpuException } from '../../cpu/vectors.js';
import type { Task } from '../call.js';
import type { Process } from '../process.js';
import type { Registers } from '../registers.js';
import type { Scheduler } from './scheduler.js';

/** A process made by F$DFork. It runs only while its parent is in F$DExec. */
export class DebugSession {
  /** Instructions since the fork; a system call is one. */
  executed = 0;
  /** What ended the latest run early. */
  exception?: CpuException;
  atBreakpoint = false;
  interrupted = false;
  exitStatus?: number;
  /** Of the latest run; Infinity when it has no limit. */
  remaining = 0;
  private breakpoints: number[] = [];
  private pauseDue = false;
  private killed = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly child: Process,
    /** Where the parent keeps the child's registers. */
    readonly registerBuffer: number,
  ) {
    scheduler.suspend(child, 'debugger');
  }

  /** Lets the child run while the parent waits. A signal to the parent stops the child. */
  *run(parent: Process, count: number, breakpoints: number[]): Task {
    this.remaining = count;
    this.breakpoints = breakpoints;
    this.exception = undefined;
    this.atBreakpoint = this.interrupted = false;
    const { registers } = this.child;
    const traced = count !== Infinity || breakpoints.length > 0;
    registers.sr = traced ? registers.sr | statusBits.trace : registers.sr & ~statusBits.trace;
    this.scheduler.wake(this.child);
    while (this.child.waitingFor !== 'debugger' && !parent.condemned) {
      this.pauseDue = this.interrupted = parent.signalled;
      yield* this.scheduler.sleep(parent, 0, 'child');
    }
  }

  /** True if the exception is the debugger's: the trace, or one that the child has no handler for. */
  takeException(exception: CpuException, handled: boolean): boolean {
    if (exception.vector === vectors.trace) this.countInstruction();
    else if (handled) return false;
    else [this.exception, this.pauseDue] = [exception, true];
    return true;
  }

  /** The kernel takes a TRAP in the CPU's place, so no trace follows it. */
  countCall(caller: Registers): void {
    if (caller === this.child.registers) this.countInstruction();
  }

  /** The child's wait for the next F$DExec, if its run is over. */
  pauseIfDue(): Task | undefined {
    return this.pauseDue ? this.pause() : undefined;
  }

  /** An ending child keeps its memory until F$DExit, so that it can be examined. */
  *holdAtExit(status: number): Task {
    this.exitStatus = status;
    if (!this.killed) yield* this.pause();
  }

  kill(): void {
    this.killed = true;
    this.child.condemn();
    this.scheduler.wake(this.child);
  }

  private countInstruction(): void {
    this.executed++;
    this.atBreakpoint = this.breakpoints.includes(this.child.registers.pc);
    this.pauseDue ||= this.atBreakpoint || --this.remaining <= 0;
  }

  private *pause(): Task {
    this.pauseDue = false;
    if (this.child.parent) this.scheduler.wake(this.child.parent);
    yield* this.scheduler.sleep(this.child, 0, 'debugger');
  }
}
