import type { Machine } from '../machine/machine.js';
import { moduleHeader } from '../module/header.js';
import { CallLog } from './call-log.js';
import { diagnose } from './diagnosis.js';
import type { Drives } from './drives.js';
import type { Incident } from './incidents.js';
import { traceInstructions } from './instruction-trace.js';
import { LaunchWatch } from './launch-watch.js';
import type { LoadedBoot } from './load-boot.js';
import type { BootOptions } from './options.js';
import { powerOn } from './power-on.js';
import { Recorder } from './recorder.js';
import type { BootReport, Cause } from './report.js';
import { StepRunner, type Ending } from './step-runner.js';
import { describeStep } from './steps.js';
import { Transcript } from './transcript.js';

const consoleLinesToShow = 8;
const consoleTailLength = 2000;

/** One boot, from the kernel's entry to the report. */
export class BootRun {
  readonly machine: Machine;
  readonly steps: StepRunner;
  private readonly transcript: Transcript;
  readonly recorder: Recorder;
  private kernel: 'real' | 'builtin' = 'real';

  constructor(
    private readonly boot: LoadedBoot,
    drives: Drives,
    private readonly options: BootOptions,
  ) {
    const { trace = [], onTrace, onConsole } = options;
    const machine = powerOn(boot.modules, drives, options, () => (this.kernel = 'builtin'));
    this.machine = machine;
    this.transcript = new Transcript(machine);
    const calls = new CallLog(machine.memory, trace.includes('calls') ? onTrace : undefined);
    const launches = new LaunchWatch(boot.modules.init?.firstProgram ?? '');
    machine.observer = this.recorder = new Recorder(machine, this.transcript, launches, calls);
    this.steps = new StepRunner(machine, this.transcript, this.recorder, options);
    if (onConsole) machine.console.onOutput(onConsole);
    if (onTrace && trace.includes('instructions')) traceInstructions(machine.cpu, onTrace);
  }

  /** `ending` is absent if the run came to its proper end. */
  report(name: string, ending?: Ending): BootReport {
    const { machine, recorder, boot, steps } = this;
    const { cpu, memory, clock } = machine;
    recorder.calls.flushTrace();
    const { edition } = moduleHeader.read(boot.modules.find('kernel') as Uint8Array);
    // Taken first, since a diagnosis may run the CPU further.
    const facts = {
      system: { kernel: this.kernel, edition, cpu: cpu.model, ram: memory.size },
      stage: recorder.stage,
      changes: boot.modules.changes,
      findings: boot.findings,
      warnings: this.warnings(),
      steps: steps.results,
      console: this.transcript.shown.from(0),
      instructions: cpu.instructions,
      virtualSeconds: clock.seconds,
    };
    const cause = this.causeOf(ending, facts.warnings);
    const failure = cause && {
      ...cause,
      step: steps.failedStep && describeStep(steps.failedStep),
      console: lastLines(facts.console),
    };
    return { name, passed: !failure, failure, ...facts };
  }

  private causeOf(ending: Ending | undefined, warnings: string[]): Cause | undefined {
    const { machine, recorder, steps, boot } = this;
    const incident = recorder.incidents.find((each) => !this.excuses(each))?.cause;
    const { failedStep } = steps;
    const cause = diagnose(ending, { machine, recorder, boot, incident, failedStep });
    if (cause || !this.options.strict || warnings.length === 0) return cause;
    return { kind: 'unimplemented', message: warnings[0] };
  }

  private excuses({ isExcused }: Incident): boolean {
    return isExcused && !this.options.strict;
  }

  private warnings(): string[] {
    const { incidents, missingFeatures } = this.recorder;
    const excused = incidents
      .filter((each) => this.excuses(each))
      .map(({ cause }) => cause.message);
    const lacks = [...missingFeatures].map((what) => `the built-in kernel lacks ${what}`);
    return [...new Set(excused), ...lacks];
  }
}

function lastLines(text: string): string[] {
  const lines = text.slice(-consoleTailLength).split('\n');
  return lines.filter((line) => line.trim() !== '').slice(-consoleLinesToShow);
}
