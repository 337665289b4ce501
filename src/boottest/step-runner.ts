import { instructionsPerSecond, instructionsPerTick } from '../machine/clock.js';
import type { Machine } from '../machine/machine.js';
import type { Stop } from '../machine/observer.js';
import { toLatin1 } from '../os9/text.js';
import { Budget, type Timeout } from './budget.js';
import { excuseExpected, mostIncidents, type Exchange } from './incidents.js';
import { defaultTimeout, defaultWallTimeout, type BootOptions } from './options.js';
import type { Recorder } from './recorder.js';
import type { StepResult } from './report.js';
import { describeStep, type Step } from './steps.js';
import { Search, type Transcript } from './transcript.js';

/** Why a run ended before its steps were done. */
export type Ending =
  | Stop
  | Timeout
  | { kind: 'rejected'; wanted: string | RegExp }
  | { kind: 'relaunching' }
  /** Start-up has failed, and waits for a key to try again. */
  | { kind: 'stranded' }
  | { kind: 'silent' };

const mostOutput = 16 << 20;
/** How long a system that is never idle must want input, or be silent, to count as at rest. */
const settlingSeconds = 0.5;
/** How long the system is watched after the last expectation is met, if it does not settle. */
const graceSeconds = 1;

/** Drives a machine through the steps of a test. */
export class StepRunner {
  readonly results: StepResult[];
  /** The step that failed; absent if the system failed to settle after the last. */
  failedStep?: Step;
  private readonly steps: Step[];
  private readonly rejections: { step: Step; wanted: string | RegExp; search: Search }[];
  private readonly sends: { result: StepResult; position: number }[] = [];
  private readonly budget: Budget;
  /** Where in the output the last step ended. */
  private position = 0;
  private exchange: Exchange = { matchEnds: [], firstIncident: 0 };
  /** When the guest was last seen not to want input, in virtual seconds. */
  private lastOccupied = 0;
  /** Why the machine can run no more. */
  private finalStop?: Stop;

  constructor(
    private readonly machine: Machine,
    private readonly transcript: Transcript,
    private readonly recorder: Recorder,
    private readonly options: BootOptions,
  ) {
    this.steps = (options.steps ?? []).map((step) => ({ ...step }));
    this.results = this.steps.map((step) => ({ step: describeStep(step), status: 'skipped' }));
    this.rejections = this.steps.flatMap((step) =>
      'reject' in step
        ? [{ step, wanted: step.reject, search: new Search(transcript.lines, step.reject, 0) }]
        : [],
    );
    this.budget = new Budget(machine, options.wallTimeout ?? defaultWallTimeout);
  }

  /** Nothing if all went well. With `settle`, the system must then come to rest. */
  run({ settle }: { settle: boolean }): Ending | undefined {
    const ending = this.runSteps() ?? (settle ? this.finish() : undefined);
    this.endExchange();
    this.keepOutputs();
    if (this.failedStep) this.results[this.steps.indexOf(this.failedStep)].status = 'failed';
    for (const { step } of ending ? [] : this.rejections) {
      this.results[this.steps.indexOf(step)].status = 'passed';
    }
    return ending;
  }

  private runSteps(): Ending | undefined {
    for (const [index, step] of this.steps.entries()) {
      if ('reject' in step) continue;
      const ending = this.perform(step, this.results[index]);
      if (ending) {
        this.failedStep ??= step;
        return ending;
      }
      this.results[index].status = 'passed';
    }
    return undefined;
  }

  private perform(step: Exclude<Step, { reject: unknown }>, result: StepResult) {
    if ('expect' in step) return this.expect(step.expect, this.timeoutOf(step));
    if ('wait' in step) return this.waitAtMost(step.wait, () => false);
    if ('keys' in step) return this.type(toLatin1(step.keys));
    for (const [index, line] of step.send.split(/\r\n?|\n/).entries()) {
      const ending = this.waitFor(this.timeoutOf(step), (idle) => this.isSettled(idle));
      if (ending) return ending;
      this.type(Buffer.from(`${line}\r`));
      if (index === 0) this.sends.push({ result, position: this.position });
    }
    return undefined;
  }

  private expect(wanted: string | RegExp, seconds: number): Ending | undefined {
    const { matchEnds } = this.exchange;
    const search = new Search(this.transcript.output, wanted, this.position, matchEnds.length > 0);
    const ending = this.waitFor(seconds, (idle) => search.find(this.isQuiet(idle)) !== undefined);
    const end = search.find(true);
    // What a system prints as it ends may meet the expectation, and the next step meets the end.
    if (end === undefined || (ending && ending !== this.finalStop)) return ending;
    this.position = end;
    matchEnds.push(end);
    return undefined;
  }

  private type(bytes: Uint8Array): undefined {
    this.endExchange();
    this.position = this.transcript.output.length;
    this.lastOccupied = this.machine.clock.seconds;
    this.machine.console.type(bytes);
  }

  private endExchange(): void {
    const { transcript, recorder, exchange } = this;
    transcript.flush();
    excuseExpected(recorder.incidents, exchange, transcript.output);
    this.exchange = { matchEnds: [], firstIncident: recorder.incidents.length };
  }

  /** The last command may still crash, print something rejected or write to a disk. */
  private finish(): Ending | undefined {
    const last = this.steps.findLast((step) => !('reject' in step));
    const timeout = this.timeoutOf(this.steps.at(-1));
    const ending =
      last && 'expect' in last
        ? this.watchAfterExpectation(timeout)
        : this.waitFor(timeout, (idle) => this.isSettled(idle));
    if (last) return ending?.kind === 'exit' && ending.status === 0 ? undefined : ending;
    return ending ?? (this.transcript.output.length === 0 ? { kind: 'silent' } : undefined);
  }

  /** A system need not ask for input, but its banner is no proof while start-up keeps failing. */
  private watchAfterExpectation(timeout: number): Ending | undefined {
    const { recorder } = this;
    const { launches } = recorder;
    const isStranded = () => recorder.stage !== 'waiting for input' && launches.isStranded;
    const needsMore = this.options.write || this.rejections.length > 0;
    const ending =
      this.waitAtMost(needsMore ? timeout : graceSeconds, (idle) => this.isSettled(idle)) ??
      this.waitAtMost(timeout, () => !isStranded());
    return ending ?? (isStranded() && launches.repeats > 1 ? { kind: 'relaunching' } : undefined);
  }

  private isSettled(idle: boolean): boolean {
    const { console, clock } = this.machine;
    return console.wantsInput && (idle || clock.seconds - this.lastOccupied >= settlingSeconds);
  }

  /** Whether the line that is being printed may be taken as complete. */
  private isQuiet(idle: boolean): boolean {
    const silence = this.machine.clock.seconds - this.transcript.lastOutputSeconds;
    return this.finalStop !== undefined || this.isSettled(idle) || silence >= settlingSeconds;
  }

  /** A sysgo that cannot start its shell reads the console too, but shows no prompt. */
  private seeSettled(): Ending | undefined {
    const { recorder } = this;
    const { shown } = this.transcript;
    if (recorder.stage !== 'waiting for input' && recorder.launches.isStranded) {
      const hasPrompt = /[^\n]$/.test(shown.from(Math.max(shown.length - 1, 0)));
      const lacksShell = /shell$/i.test(recorder.launches.failure?.module ?? '');
      if (lacksShell || !hasPrompt) return { kind: 'stranded' };
    }
    recorder.stageReached('waiting for input');
    return undefined;
  }

  private timeoutOf(step?: Step): number {
    return step?.timeout ?? this.options.timeout ?? defaultTimeout;
  }

  /** Running out of these seconds is no failure. */
  private waitAtMost(seconds: number, isDone: (idle: boolean) => boolean): Ending | undefined {
    const { clock } = this.machine;
    const end = clock.now + seconds * instructionsPerSecond;
    return this.waitFor(Infinity, (idle) => isDone(idle) || clock.now >= end);
  }

  private waitFor(seconds: number, isDone: (idle: boolean) => boolean): Ending | undefined {
    const { machine, budget } = this;
    budget.startStep(seconds);
    let ending: Ending | undefined;
    const check = (idle: boolean) => {
      if (idle) this.transcript.flush();
      if (!machine.console.wantsInput) this.lastOccupied = machine.clock.seconds;
      ending = this.misbehaviour(idle) ?? (this.isSettled(idle) ? this.seeSettled() : undefined);
      if (ending || isDone(idle) || (ending = budget.check())) machine.stop({ kind: 'requested' });
    };
    if (this.finalStop) return this.finalStop;
    if (isDone(false)) return this.misbehaviour(false);
    machine.onIdle = () => check(true);
    const timer = machine.clock.every(instructionsPerTick, () => check(false));
    const stop = machine.run();
    timer.cancel();
    machine.onIdle = undefined;
    if (stop.kind === 'requested') return ending;
    this.finalStop = stop;
    this.transcript.flush();
    return this.misbehaviour(true) ?? stop;
  }

  private misbehaviour(idle: boolean): Ending | undefined {
    const isQuiet = this.isQuiet(idle);
    const rejected = this.rejections.find(({ search }) => search.find(isQuiet) !== undefined);
    if (rejected) {
      this.failedStep = rejected.step;
      return { kind: 'rejected', wanted: rejected.wanted };
    }
    if (this.recorder.launches.isLooping) return { kind: 'relaunching' };
    const spent = (budget: string): Timeout => ({ kind: 'timeout', budget, busy: true });
    if (this.recorder.incidents.length >= mostIncidents) return spent(`${mostIncidents} faults`);
    if (this.transcript.shown.length <= mostOutput) return undefined;
    return spent(`${mostOutput >> 20} MiB of console output`);
  }

  private keepOutputs(): void {
    const output = this.transcript.output.from(0);
    this.sends.forEach(({ result, position }, index) => {
      result.output = output.slice(position, this.sends.at(index + 1)?.position);
    });
  }
}
