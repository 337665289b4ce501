import type { Finding } from '../bootfile/findings.js';
import type { CpuModel } from '../cpu/models.js';
import type { Change } from '../machine/boot-modules.js';
import type { Stage } from '../machine/observer.js';
import type { ErrorName } from '../os9/error-codes.js';

export type FailureKind =
  /** Refused before it ran: no boot, no kernel or a damaged module. */
  | 'bad boot'
  | 'panic'
  /** An exception in system state. */
  | 'crash'
  /** A process died of an exception. */
  | 'process fault'
  /** The console, the system disk or a program could not be opened or started. */
  | 'start-up'
  | 'exit'
  | 'endless loop'
  | 'idle'
  | 'spent budget'
  | 'unmet expectation'
  | 'rejected output'
  /** Under `strict`: a call that the built-in kernel lacks. */
  | 'unimplemented';

/** Where the CPU was. */
export interface Site {
  module?: string;
  offset?: number;
  registers: { d: number[]; a: number[]; pc: number; sr: number };
  /** Those around `registers.pc`. */
  instructions: { address: number; text: string }[];
}

export interface Cause {
  kind: FailureKind;
  /** One line of plain words. */
  message: string;
  /** The module that is at fault or missing. */
  module?: string;
  error?: ErrorName;
  /** What to do about it. */
  cure?: string;
  site?: Site;
  /** The last system calls, oldest first. */
  calls?: string[];
}

export interface Failure extends Cause {
  /** The step that was not met, as a script would spell it. */
  step?: string;
  /** The last lines of the console. */
  console: string[];
}

export interface StepResult {
  step: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Of a send: what was printed from then until the next send, without the echo. */
  output?: string;
}

export interface BootReport {
  /** The image or the bootfile. */
  name: string;
  passed: boolean;
  failure?: Failure;
  /** Absent, like `stage`, if nothing ran. */
  system?: { kernel: 'real' | 'builtin'; edition: number; cpu: CpuModel; ram: number };
  stage?: Stage;
  /** The modules that were replaced or dropped were not tested. */
  changes: Change[];
  /** Of the boot checks. */
  findings: Finding[];
  /** What went wrong in the run without failing it. */
  warnings: string[];
  steps: StepResult[];
  /** All that the console showed, with "\n" for line ends. */
  console: string;
  instructions: number;
  virtualSeconds: number;
}
