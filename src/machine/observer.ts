/** How far a boot has come, in order. */
export const stages = [
  'kernel entered',
  'console opened',
  'system disk opened',
  'first program started',
  'waiting for input',
] as const;

export type Stage = (typeof stages)[number];

/** A copy of the CPU's state, as a process had it. */
export interface Registers {
  /** d0 to d7, then a0 to a7. */
  values: ArrayLike<number>;
  pc: number;
  sr: number;
}

/** An exception that no handler took. */
export interface Fault {
  vector: number;
  /** `pc` is the faulting instruction. */
  registers: Registers;
  /** The address accessed, for a bus or address error. */
  address?: number;
}

/** What either kernel tells of its work. Arguments are valid during the call only. */
export interface Observer {
  stageReached(stage: Stage): void;
  /**
   * `values` is d0 to a7 as the caller set them, and `pc` the address of its TRAP. A call that
   * blocks and is tried again starts once. The kernel's own start-up may report the I$Open,
   * I$ChgDir and F$Fork that it does, if the names are in guest memory.
   */
  callStarted(processId: number, call: number, values: ArrayLike<number>, pc: number): void;
  /** Ends the process's latest call. F$Exit, F$RTE and a successful F$Chain never end. */
  callEnded(processId: number, values: ArrayLike<number>, error?: number): void;
  /** The process is about to die of an exception. */
  processFaulted(processId: number, fault: Fault): void;
  /** Something that real OS-9 has and the built-in kernel lacks, such as "F$DFork". */
  unimplemented(what: string): void;
  /** Start-up went wrong and goes on regardless, as when the system disk cannot be opened. */
  startupFailed(failure: StartupFailure): void;
}

export interface StartupFailure {
  /** What could not be done, such as "cannot open the console /term". */
  message: string;
  /** OS-9's error number. */
  error?: number;
  /** The module that is missing or at fault. */
  module?: string;
}

/** Why the machine stopped. */
export type Stop =
  /** The kernel gave up. */
  | ({ kind: 'panic' } & StartupFailure)
  /** An exception in system state that nothing handles. */
  | { kind: 'crash'; fault: Fault }
  /** The last process, or the program that `run` started, has ended. */
  | { kind: 'exit'; status: number }
  /** Nothing can run, and no event is set that could change that. */
  | { kind: 'idle' }
  /** Whoever drives the machine has seen enough. */
  | { kind: 'requested' };
