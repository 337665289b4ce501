import { BootRun } from './boot-run.js';
import { Drives } from './drives.js';
import { loadBoot, type LoadedBoot } from './load-boot.js';
import type { BootOptions } from './options.js';
import type { BootReport, Cause } from './report.js';
import { describeStep } from './steps.js';
import { converse, type Terminal } from './terminal-session.js';

/** Boots a system and takes it through its steps. A failed test is a report, not an error. */
export function bootTest(options: BootOptions): BootReport {
  const drives = new Drives(options);
  try {
    const run = start(drives, options);
    if (!(run instanceof BootRun)) return run;
    return run.report(nameOf(options), run.steps.run({ settle: true }));
  } finally {
    drives.close();
  }
}

/** As `bootTest`, but after the steps a person takes over, in real time. */
export async function bootInteractively(
  options: BootOptions,
  terminal: Terminal,
): Promise<BootReport> {
  const drives = new Drives(options);
  try {
    const run = start(drives, options);
    if (!(run instanceof BootRun)) return run;
    const ending = run.steps.run({ settle: false }) ?? (await converse(run, terminal));
    return run.report(nameOf(options), ending);
  } finally {
    drives.close();
  }
}

function start(drives: Drives, options: BootOptions): BootRun | BootReport {
  drives.open();
  const boot = loadBoot(options, drives.image);
  return boot.refusal ? refusal(boot, boot.refusal, options) : new BootRun(boot, drives, options);
}

function refusal({ modules, findings }: LoadedBoot, cause: Cause, options: BootOptions) {
  return {
    name: nameOf(options),
    passed: false,
    failure: { ...cause, console: [] },
    changes: modules.changes,
    findings,
    warnings: [],
    steps: (options.steps ?? []).map((step) => ({ step: describeStep(step), status: 'skipped' })),
    console: '',
    instructions: 0,
    virtualSeconds: 0,
  } satisfies BootReport;
}

function nameOf({ image, bootfile }: BootOptions): string {
  if (typeof bootfile === 'string') return bootfile;
  return (typeof image === 'string' ? image : image?.name) ?? 'the boot';
}
