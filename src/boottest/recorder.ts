import { CallStacks } from '../machine/call-stacks.js';
import type { Machine } from '../machine/machine.js';
import {
  stages,
  type Fault,
  type Observer,
  type Stage,
  type StartupFailure,
} from '../machine/observer.js';
import { callNumbers } from '../os9/calls.js';
import { CallRecord } from './call-record.js';
import { causeOfFailure, causeOfFault } from './causes.js';
import type { LaunchWatch } from './launch-watch.js';
import type { Cause } from './report.js';
import type { Transcript } from './transcript.js';

const callsToKeep = 64;
const callsToShow = 8;
const mostIncidents = 100;

export interface Incident {
  cause: Cause;
  /** How much output there had been. */
  position: number;
}

/** Keeps what a diagnosis needs of all that a kernel reports. */
export class Recorder implements Observer {
  stage: Stage = stages[0];
  /** What went wrong without stopping the machine, in order. */
  readonly incidents: Incident[] = [];
  readonly missingFeatures = new Set<string>();
  private calls: CallRecord[] = [];
  private readonly pending = new CallStacks<CallRecord>();
  /** The trace holds a call back, so that it takes one line if it ends before the next begins. */
  private untraced?: CallRecord;

  constructor(
    private readonly machine: Machine,
    private readonly transcript: Transcript,
    readonly launches: LaunchWatch,
    private readonly trace?: (line: string) => void,
  ) {}

  get recentCalls(): CallRecord[] {
    return this.calls.slice(-callsToKeep);
  }

  /** The innermost call that each process is in. */
  get blockedCalls(): CallRecord[] {
    return this.pending.all();
  }

  lastCalls(): string[] {
    return this.calls.slice(-callsToShow).map(String);
  }

  stageReached(stage: Stage): void {
    if (stages.indexOf(stage) > stages.indexOf(this.stage)) this.stage = stage;
  }

  callStarted(processId: number, call: number, values: ArrayLike<number>, pc: number): void {
    const record = new CallRecord(processId, call, pc, values, this.machine.memory);
    if (this.calls.push(record) > 2 * callsToKeep) this.calls = this.recentCalls;
    this.flushTrace();
    this.untraced = record;
    this.pending.start(processId, record);
    if (this.stage === 'first program started') this.launches.seeStart(record);
  }

  callEnded(processId: number, values: ArrayLike<number>, error?: number): void {
    const record = this.pending.end(processId);
    if (!record) return;
    record.end(values, error);
    if (record.number === callNumbers.F$Wait) this.pending.forget(Number(record.result('process')));
    if (this.untraced !== record) this.flushTrace();
    this.untraced = record;
    this.flushTrace();
    if (this.stage === 'first program started') this.launches.seeResult(record);
  }

  processFaulted(processId: number, fault: Fault): void {
    this.addIncident(() => causeOfFault(this.machine, fault, processId));
  }

  startupFailed(failure: StartupFailure): void {
    this.addIncident(() => causeOfFailure('start-up', failure));
  }

  unimplemented(what: string): void {
    this.missingFeatures.add(what);
  }

  flushTrace(): void {
    if (this.untraced) this.trace?.(String(this.untraced));
    this.untraced = undefined;
  }

  private addIncident(describe: () => Cause): void {
    if (this.incidents.length >= mostIncidents) return;
    const cause = { ...describe(), calls: this.lastCalls() };
    this.incidents.push({ cause, position: this.transcript.output.length });
  }
}
