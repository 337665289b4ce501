// What the kernels report, in plain words.
import { statusBits } from '../cpu/flags.js';
import { vectorName, vectors } from '../cpu/vectors.js';
import type { Machine } from '../machine/machine.js';
import type { Fault, StartupFailure } from '../machine/observer.js';
import { describeError, errorName } from '../os9/error-codes.js';
import { hex } from '../os9/text.js';
import type { Cause, FailureKind } from './report.js';
import { captureSite, describeSite } from './site.js';

/** A process that dies of exception N ends with this error number plus N. */
const exceptionErrorBase = 100;

export function causeOfFault({ cpu }: Machine, fault: Fault, processId?: number): Cause {
  const { vector, address, registers } = fault;
  const site = captureSite(cpu, registers);
  const inSystem = processId === undefined || (registers.sr & statusBits.supervisor) !== 0;
  const error = errorName(exceptionErrorBase + vector);
  const what = `${vectorName(vector)}${error ? ` (${error})` : ''}`;
  const access = address === undefined ? '' : ` on address $${hex(address, 8)}`;
  const victim = inSystem ? 'in system state' : `process ${processId} died`;
  return {
    kind: inSystem ? 'crash' : 'process fault',
    message: `${what}${access} ${describeSite(site)}; ${victim}`,
    module: site.module,
    error,
    cure: cureOfFault(vector, inSystem),
    site,
  };
}

function cureOfFault(vector: number, inSystem: boolean): string | undefined {
  if (vector === vectors.lineF && !inSystem) {
    return "floating-point instructions need the fpu module, in the boot and in init's extensions";
  }
  if (vector === vectors.busError && inSystem) {
    return 'the emulator has no board hardware: --replace a serial driver, or --drop the module';
  }
  return undefined;
}

export function causeOfFailure(kind: FailureKind, failure: StartupFailure): Cause {
  const { message, error, module } = failure;
  if (error === undefined) return { kind, message, module };
  return { kind, message: `${message}: ${describeError(error)}`, module, error: errorName(error) };
}
