import { callNumbers } from '../os9/calls.js';
import { describeError, errorName } from '../os9/error-codes.js';
import type { CallRecord } from './call-record.js';
import type { Cause } from './report.js';

const { F$Fork, F$Chain, F$TLink, F$Wait } = callNumbers;
const attemptsThatMeanForEver = 50;

/** Follows the programs that start-up runs, since a sysgo whose shell fails tries for ever. */
export class LaunchWatch {
  /** The latest program that could not be started, or that ended with an error. */
  failure?: Cause;
  private readonly programs = new Map<number, string>();
  private readonly missingHandlers = new Map<number, Cause>();
  private repeats = 0;

  get isLooping(): boolean {
    return this.repeats >= attemptsThatMeanForEver;
  }

  see(call: CallRecord): void {
    const { number, error, processId, subject = '' } = call;
    if (number === F$Wait && error === undefined) return this.seeEnd(call);
    if (number === F$Fork && error === undefined) {
      this.programs.set(Number(call.result('process')), subject);
    } else if ((number === F$Fork || number === F$Chain) && error !== undefined) {
      this.fail(failed(`cannot start "${subject}"`, subject, error));
    } else if (number === F$TLink && error !== undefined) {
      const user = this.programs.get(processId) ?? `process ${processId}`;
      const message = `${user} cannot link the trap handler "${subject}"`;
      this.missingHandlers.set(processId, failed(message, subject, error));
    }
  }

  private seeEnd(wait: CallRecord): void {
    const [child, status] = [Number(wait.result('process')), Number(wait.result('status'))];
    const program = this.programs.get(child) ?? `process ${child}`;
    const missingHandler = this.missingHandlers.get(child);
    this.missingHandlers.delete(child);
    if (status === 0) [this.failure, this.repeats] = [undefined, 0];
    else this.fail(missingHandler ?? failed(`${program} ended with an error`, program, status));
  }

  private fail(cause: Cause): void {
    this.repeats = cause.message === this.failure?.message ? this.repeats + 1 : 1;
    this.failure = cause;
  }
}

function failed(what: string, module: string, number: number): Cause {
  const error = errorName(number);
  const isAbsent = error === 'E$PNNF' || error === 'E$MNF';
  return {
    kind: 'start-up',
    message: `${what}: ${describeError(number)}`,
    module,
    error,
    cure: isAbsent ? `${module} must be in the boot, or in CMDS on the system disk` : undefined,
  };
}
