import { signalRanges } from '../module/definitions/kernel.js';
import { errorNumber } from '../os9/error-codes.js';
import type { Task } from './call.js';
import type { HostTrapHandler } from './host-services.js';
import { RangeSet, type Range } from './memory/range-set.js';
import type { LoadedModule } from './modules/module-directory.js';
import type { DebugSession } from './processes/debug-session.js';
import { Registers } from './registers.js';
import type { Moment } from './time/calendar.js';

/** Why a sleep ended. */
export type WakeReason = 'woken' | 'signal' | 'timeout';

/** What a process that cannot run is waiting for. */
export type Wait = 'sleep' | 'child' | 'event' | 'semaphore' | 'debugger';

/** One level of guest code: the program, or system-state code that the kernel called for it. */
export interface Activation {
  registers: Registers;
  /** The system call that it is in. */
  task?: Task;
}

/** A trap handler module with its static storage, or a handler that the host implements. */
export type InstalledTrap =
  { module: LoadedModule; storage: Range; staticBase: number } | { host: HostTrapHandler };

/** Set by F$STrap. A `stack` of 0 means the current one. */
export interface ExceptionHandler {
  routine: number;
  stack: number;
}

export const groupOf = (user: number): number => user >>> 16;

export class Process {
  /** The group in the upper word, the user in the lower. */
  user = 0;
  priority = 0;
  parent?: Process;
  /** Youngest first. */
  readonly children: Process[] = [];

  /** The registers of the program itself. */
  readonly registers = new Registers();
  readonly activations: Activation[] = [{ registers: this.registers }];
  module?: LoadedModule;
  dataArea: Range = { start: 0, end: 0 };
  /** All that it may give back, and that is freed when it ends. */
  memory = new RangeSet();
  /** By trap number. */
  readonly traps = new Map<number, InstalledTrap>();
  /** By vector number. */
  readonly exceptionHandlers = new Map<number, ExceptionHandler>();
  debugSession?: DebugSession;

  /** Undefined while it can run. */
  waitingFor?: Wait;
  wakeReason: WakeReason = 'woken';
  /** Its place in the active queue: the highest runs first. */
  rank = 0;
  /** Set once it has ended and only its descriptor is left. */
  exitStatus?: number;
  /** Only S$Wake reaches it: it is the system process, or it is being made or ended. */
  deaf = false;

  readonly pendingSignals: number[] = [];
  /** Signals are held while this is above 0. */
  signalMask = 0;
  intercept?: { routine: number; data: number };
  /** S$Wake came while it was awake in system state, and ends its next sleep there. */
  wakePending = false;
  /** Set by S$Kill: the status with which it ends as soon as it leaves the kernel. */
  verdict?: number;

  /** What F$GPrDsc tells. Times are in instructions. */
  readonly usage = { userTime: 0, systemTime: 0, kernelCalls: 0, ioCalls: 0, lastCall: 0 };
  /** P$RBytes and P$WBytes, which the I/O system counts. */
  bytesRead = 0;
  bytesWritten = 0;

  constructor(
    readonly id: number,
    /** The guest address of the process descriptor: a4 in system state. */
    readonly address: number,
    readonly started: Moment,
  ) {}

  condemn(): void {
    if (!this.deaf) this.verdict ??= errorNumber('E$PrcAbt');
  }

  get condemned(): boolean {
    return this.verdict !== undefined;
  }

  get superUser(): boolean {
    return groupOf(this.user) === 0;
  }

  /** The level that runs, or that waits for the kernel. */
  get top(): Activation {
    return this.activations[this.activations.length - 1];
  }

  /** Whether something awaits it on its way out of the kernel. */
  get signalled(): boolean {
    return this.condemned || (this.signalMask === 0 && this.pendingSignals.length > 0);
  }

  /** The error with which a wait for I/O must end: after S$Kill, or one of signals 2 to 31. */
  get deadlySignal(): number | undefined {
    if (this.condemned) return this.verdict;

    return this.pendingSignals.find((code) => code < signalRanges.S$Deadly);
  }
}
