import { callNumbers } from '../os9/calls.js';

const { F$Exit, F$RTE, F$Chain } = callNumbers;
const deepest = 16;

/** The calls that each process is in. They nest when a signal's intercept routine makes some. */
export class CallStacks<Call extends { number: number }> {
  private readonly stacks = new Map<number, Call[]>();

  start(processId: number, call: Call): void {
    if (call.number === F$Exit) return this.forget(processId);
    if (call.number === F$RTE) return;
    const stack = this.stacks.get(processId) ?? [];
    // An F$Chain that has not come back has worked.
    if (stack.at(-1)?.number === F$Chain) stack.length = 0;
    if (stack.push(call) > deepest) stack.shift();
    this.stacks.set(processId, stack);
  }

  end(processId: number): Call | undefined {
    return this.stacks.get(processId)?.pop();
  }

  latest(processId: number): Call | undefined {
    return this.stacks.get(processId)?.at(-1);
  }

  /** The latest of each process. */
  all(): Call[] {
    return [...this.stacks.values()].flatMap((stack) => stack.slice(-1));
  }

  forget(processId: number): void {
    this.stacks.delete(processId);
  }
}
