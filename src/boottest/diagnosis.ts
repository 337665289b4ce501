// From the way a run ended to its cause.
import type { Finding } from '../bootfile/findings.js';
import type { Machine } from '../machine/machine.js';
import { moduleAt } from '../machine/module-at.js';
import { callNumbers } from '../os9/calls.js';
import { describeError } from '../os9/error-codes.js';
import { sameName } from '../os9/text.js';
import type { Timeout } from './budget.js';
import { probeActivity } from './busy.js';
import { causeOfFailure, causeOfFault } from './causes.js';
import type { Recorder } from './recorder.js';
import type { Cause } from './report.js';
import { captureSite, describeSite } from './site.js';
import type { Ending } from './step-runner.js';
import { quote, type Step } from './steps.js';

export interface Evidence {
  machine: Machine;
  recorder: Recorder;
  findings: Finding[];
  /** The first thing that went wrong on the way, and that no later step made up for. */
  incident?: Cause;
  failedStep?: Step;
}

export function diagnose(ending: Ending | undefined, evidence: Evidence): Cause | undefined {
  const { recorder, incident, findings } = evidence;
  const calls = recorder.lastCalls();
  const cause = ending ? rootCause(ending, evidence) : incident;
  return cause && withFinding({ calls, ...cause }, findings);
}

/** A system that hangs or gives up has mostly said why before. */
function rootCause(ending: Ending, evidence: Evidence): Cause {
  const { incident, recorder } = evidence;
  if (ending.kind === 'rejected' || ending.kind === 'crash') return directCause(ending, evidence);
  const launch = recorder.stage === 'waiting for input' ? undefined : recorder.launches.failure;
  const earlier = incident ?? launch;
  if (!earlier) return directCause(ending, evidence);
  if (ending.kind !== 'relaunching') return earlier;
  return { ...earlier, message: `${earlier.message}; start-up repeats this in an endless loop` };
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
  if (!busy) return { ...idleSystem(evidence), cure: `it stayed so for the rest of ${budget}` };
  const { registers, proof } = probeActivity(machine, recorder.recentCalls);
  const site = captureSite(machine.cpu, registers);
  const [kind, message] = proof
    ? (['endless loop', `an endless loop ${describeSite(site)}: ${proof}`] as const)
    : (['spent budget', `still at work ${describeSite(site)} after ${budget}`] as const);
  return { kind, message, module: site.module, site };
}

/** A parent that waits for its child is seldom the one that is stuck. */
function idleSystem({ machine, recorder }: Evidence): Cause {
  const blocked = recorder.blockedCalls;
  const call = blocked.findLast(({ number }) => number !== callNumbers.F$Wait) ?? blocked.at(-1);
  const idle = 'the system is idle and does not ask for input';
  if (!call) return { kind: 'idle', message: idle };
  const module = moduleAt(machine.memory, call.pc)?.module;
  const waiter = `${module ?? 'a program'} (process ${call.processId})`;
  return { kind: 'idle', message: `${idle}: ${waiter} waits in ${call.name}`, module };
}

/** Follows a module that could not be used to what it lacks, as the boot checks found. */
function withFinding(cause: Cause, findings: Finding[]): Cause {
  const { kind, module } = cause;
  if (module === undefined || (kind !== 'start-up' && kind !== 'panic')) return cause;
  const finding =
    findings.find(({ missing = '' }) => sameName(missing, module)) ??
    findings.find(
      (each) => sameName(each.module ?? '', module) && (each.missing ?? each.check === 'damaged'),
    );
  if (!finding) return cause;
  const message = `${cause.message}; ${finding.message}`;
  return { ...cause, message, module: finding.missing ?? finding.module, cure: finding.cure };
}
