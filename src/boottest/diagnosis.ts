// From the way a run ended to its cause.
import type { Machine } from '../machine/machine.js';
import { moduleAt } from '../machine/module-at.js';
import { callNumbers } from '../os9/calls.js';
import { describeError } from '../os9/error-codes.js';
import { fromLatin1, sameName } from '../os9/text.js';
import type { Timeout } from './budget.js';
import { probeActivity } from './busy.js';
import { causeOfFailure, causeOfFault } from './causes.js';
import type { LoadedBoot } from './load-boot.js';
import type { Recorder } from './recorder.js';
import type { Cause } from './report.js';
import { captureSite, describeSite } from './site.js';
import type { Ending } from './step-runner.js';
import { quote, type Step } from './steps.js';

export interface Evidence {
  machine: Machine;
  recorder: Recorder;
  boot: LoadedBoot;
  /** The first thing that went wrong on the way, and that no later step made up for. */
  incident?: Cause;
  failedStep?: Step;
}

export function diagnose(ending: Ending | undefined, evidence: Evidence): Cause | undefined {
  const { recorder, incident, boot } = evidence;
  const calls = recorder.calls.lastLines();
  const cause = ending ? rootCause(ending, evidence) : incident;
  if (!cause) return undefined;
  return { calls, ...(buddyDefect(cause, evidence) ?? withFinding(cause, boot)) };
}

/** The first time that these kernels free memory, they load SR from a flag and leave system state. */
function buddyDefect(cause: Cause, { boot, recorder }: Evidence): Cause | undefined {
  const kernel = fromLatin1(boot.modules.find('kernel') ?? new Uint8Array());
  const isEarly = recorder.stage === 'kernel entered' || recorder.stage === 'console opened';
  if (!isEarly || cause.kind === 'spent budget' || !/-Buddy\) V3\.2\.0/.test(kernel)) return;
  return {
    kind: 'crash',
    message:
      'this V3.2.0 buddy-allocator kernel has a defect: it leaves system state when it frees memory',
    module: 'kernel',
    cure: 'use the standard-allocator kernel, whose file name ends in "s"',
  };
}

/** A system that hangs or gives up has mostly said why before. */
function rootCause(ending: Ending, evidence: Evidence): Cause {
  const { incident, recorder } = evidence;
  if (ending.kind === 'rejected' || ending.kind === 'crash') return directCause(ending, evidence);
  const launch = decisiveLaunch(ending, recorder);
  if (launch && evidence.boot.modules.descriptorOf(launch.module ?? '')?.deviceClass === 'sbf') {
    const message = `start-up waits for a tape, and the emulator has no tape drive: ${launch.message}`;
    return { ...launch, message };
  }
  const earlier = incident ?? launch;
  if (!earlier) return directCause(ending, evidence);
  if (ending.kind !== 'relaunching' || (earlier.kind === 'start-up' && incident)) return earlier;
  return { ...earlier, message: `${earlier.message}; start-up repeats this in an endless loop` };
}

/** A failed program is not to blame if start-up went on to other work. */
function decisiveLaunch(ending: Ending, { stage, launches }: Recorder): Cause | undefined {
  const wentOn = !launches.isStranded || (ending.kind === 'timeout' && ending.busy);
  if (stage === 'waiting for input' || (wentOn && launches.repeats < 2)) return undefined;
  return launches.failure;
}

function directCause(ending: Ending, evidence: Evidence): Cause {
  switch (ending.kind) {
    case 'panic':
      return causeOfFailure('panic', ending);
    case 'crash':
      return causeOfFault(evidence.machine, ending.fault);
    case 'exit': {
      const status = ending.status === 0 ? 'status 0' : describeError(ending.status);
      return { kind: 'exit', message: `the last process ended with ${status}` };
    }
    case 'rejected':
      return { kind: 'rejected output', message: `the console showed ${quote(ending.wanted)}` };
    case 'silent':
      return {
        kind: 'idle',
        message: 'the system waits for input, but has printed nothing',
        cure: "the console's descriptor must name itself as its outputDevice",
      };
    case 'timeout':
      return causeOfTimeout(ending, evidence);
    default:
      return idleSystem(evidence);
  }
}

function causeOfTimeout({ budget, busy }: Timeout, evidence: Evidence): Cause {
  const { machine, recorder, failedStep } = evidence;
  if (machine.console.wantsInput && failedStep && 'expect' in failedStep) {
    const message = `the system waits for input, and has not printed ${quote(failedStep.expect)}`;
    return { kind: 'unmet expectation', message };
  }
  if (!busy) {
    const idle = idleSystem(evidence);
    return { ...idle, message: `${idle.message}, after ${budget}` };
  }
  const { registers, proof } = probeActivity(machine, recorder.calls.recent);
  const site = captureSite(machine.cpu, registers);
  const [kind, message] = proof
    ? (['endless loop', `an endless loop ${describeSite(site)}: ${proof}`] as const)
    : (['spent budget', `still at work ${describeSite(site)} after ${budget}`] as const);
  return { kind, message, module: site.module, site };
}

/** A parent that waits for its child is seldom the one that is stuck. */
function idleSystem({ machine, recorder }: Evidence): Cause {
  const { blocked } = recorder.calls;
  const call = blocked.findLast(({ number }) => number !== callNumbers.F$Wait) ?? blocked.at(-1);
  const idle = 'the system is idle and does not ask for input';
  if (!call) return { kind: 'idle', message: `${idle}: no process is left` };
  const module = moduleAt(machine.memory, call.pc)?.module;
  const waiter = `${module ?? 'a program'} (process ${call.processId})`;
  return { kind: 'idle', message: `${idle}: ${waiter} waits in ${call.name}`, module };
}

/** Follows a module that could not be used to what it lacks, as the boot checks found. */
function withFinding(cause: Cause, { findings, modules }: LoadedBoot): Cause {
  const { kind, error } = cause;
  if (kind !== 'start-up' && kind !== 'panic') return cause;
  if (error === 'E$NotRdy') return { ...cause, cure: 'give an image, or attach one with --disk' };
  if (error === 'E$BTyp') return { ...cause, cure: 'an RBF before V2.4 needs 256-byte sectors' };
  // Without its I/O manager a kernel knows no I$ call.
  const module = error === 'E$UnkSvc' ? modules.init?.ioManager : cause.module;
  if (!module) return cause;
  const device = modules.descriptorOf(module);
  const needed = device ? [module, device.fileManager, device.driver] : [module];
  const relevant = findings.filter(({ check, missing, module: damaged }) => {
    const unusable = check === 'damaged' ? damaged : missing;
    return unusable !== undefined && needed.some((name) => sameName(name, unusable));
  });
  const finding = relevant.find((each) => sameName(each.module ?? '', module)) ?? relevant.at(0);
  if (!finding) return cause;
  const message = `${cause.message}; ${finding.message}`;
  return { ...cause, message, module: finding.missing ?? finding.module, cure: finding.cure };
}
