import { callNumbers } from '../os9/calls.js';
import { deviceOf } from '../os9/device-name.js';
import { describeError, errorName } from '../os9/error-codes.js';
import type { CallRecord } from './call-record.js';
import type { Cause } from './report.js';

const { F$Fork, F$Chain, F$TLink, F$Load, F$Exit, F$Wait } = callNumbers;
const attemptsThatMeanForEver = 50;

/** Follows the programs that start-up runs, since a sysgo whose shell fails tries for ever. */
export class LaunchWatch {
  /** The latest program that could not be started, or that ended with an error. */
  failure?: Cause;
  /** Whether no program has been started since `failure`. */
  isStranded = false;
  /** How often in a row `failure` has come. */
  repeats = 0;
  private readonly programs = new Map<number, string>();
  /** The latest call of each process that failed on a name: mostly why it then gives up. */
  private readonly refusals = new Map<number, CallRecord>();

  constructor(private readonly firstProgram: string) {}

  get isLooping(): boolean {
    return this.repeats >= attemptsThatMeanForEver;
  }

  seeStart(call: CallRecord): void {
    if (call.number === F$Exit) this.seeEnd(call.processId, Number(call.argument('status')));
  }

  seeResult(call: CallRecord): void {
    const { number, error, processId, subject } = call;
    if (error === undefined) {
      if (number === F$Fork) this.seeFork(Number(call.result('process')), subject ?? '');
      // One that died of a signal or an exception has made no F$Exit.
      const child = number === F$Wait ? Number(call.result('process')) : -1;
      if (this.programs.has(child)) this.seeEnd(child, Number(call.result('status')));
    } else if (number === F$Fork || number === F$Chain) {
      this.fail(this.causeOf(call, error));
    } else if (subject !== undefined) this.refusals.set(processId, call);
  }

  private seeFork(child: number, program: string): void {
    this.programs.set(child, program);
    this.isStranded = false;
  }

  private seeEnd(processId: number, status: number): void {
    const program = this.nameOf(processId);
    const refusal = this.refusals.get(processId);
    const passesOnFailure = this.isStranded && this.failure?.error === errorName(status);
    if (status === 0) [this.failure, this.repeats] = [undefined, 0];
    else if (refusal?.error === status) this.fail(this.causeOf(refusal, status));
    else if (!passesOnFailure) {
      const message = `${program} ended with ${describeError(status)}`;
      this.fail({ kind: 'start-up', message, module: program, error: errorName(status) });
    }
    this.programs.delete(processId);
    this.refusals.delete(processId);
  }

  private fail(cause: Cause): void {
    this.repeats = cause.message === this.failure?.message ? this.repeats + 1 : 1;
    this.failure = cause;
    this.isStranded = true;
  }

  private causeOf({ number, name, processId, subject = '' }: CallRecord, status: number): Cause {
    const verb = verbs[number];
    const error = errorName(status);
    const isAbsent = verb !== undefined && (error === 'E$PNNF' || error === 'E$MNF');
    const attempt = verb ? `cannot ${verb}` : `fails in ${name} of`;
    const program = this.nameOf(processId);
    return {
      kind: 'start-up',
      message: `${program} ${attempt} "${subject}": ${describeError(status)}`,
      module: verb ? subject : subject.startsWith('/') ? deviceOf(subject) : program,
      error,
      cure: isAbsent ? `${subject} must be in the boot, or in CMDS on the system disk` : undefined,
    };
  }

  private nameOf(processId: number): string {
    return this.programs.get(processId) ?? this.firstProgram;
  }
}

const verbs: Record<number, string | undefined> = {
  [F$Fork]: 'start',
  [F$Chain]: 'chain to',
  [F$Load]: 'load',
  [F$TLink]: 'link the trap handler',
};
