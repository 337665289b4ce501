import type { Machine } from '../machine/machine.js';
import {
  stages,
  type Fault,
  type Observer,
  type Stage,
  type StartupFailure,
} from '../machine/observer.js';
import type { CallLog } from './call-log.js';
import { causeOfFailure, causeOfFault } from './causes.js';
import { mostIncidents, type Incident } from './incidents.js';
import type { LaunchWatch } from './launch-watch.js';
import type { Cause } from './report.js';
import type { Transcript } from './transcript.js';

/** Keeps what a diagnosis needs of all that a kernel reports. */
export class Recorder implements Observer {
  stage: Stage = stages[0];
  readonly incidents: Incident[] = [];
  readonly missingFeatures = new Set<string>();

  constructor(
    private readonly machine: Machine,
    private readonly transcript: Transcript,
    readonly launches: LaunchWatch,
    readonly calls: CallLog,
  ) {}

  stageReached(stage: Stage): void {
    if (stages.indexOf(stage) > stages.indexOf(this.stage)) this.stage = stage;
  }

  callStarted(processId: number, call: number, values: ArrayLike<number>, pc: number): void {
    const record = this.calls.callStarted(processId, call, values, pc);
    if (this.stage === 'first program started') this.launches.seeStart(record);
  }

  callEnded(processId: number, values: ArrayLike<number>, error?: number): void {
    const record = this.calls.callEnded(processId, values, error);
    if (record && this.stage === 'first program started') this.launches.seeResult(record);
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

  excuseIncidents(): void {
    for (const incident of this.incidents) incident.isExcused = true;
  }

  private addIncident(describe: () => Cause): void {
    if (this.incidents.length >= mostIncidents) return;
    const cause = { ...describe(), calls: this.calls.lastLines() };
    this.incidents.push({ cause, position: this.transcript.output.length, isExcused: false });
  }
}
