import type { CallLog } from '../../boottest/call-log.js';
import type { RunOptions } from '../../kernel/run/options.js';
import { describeError, errorName } from '../../os9/error-codes.js';
import { lineFeed } from '../../os9/text.js';
import type { ExitStatus } from '../command.js';
import { isClosed, note, stderr, stdout, write } from '../output.js';

const largestHostStatus = 255;

/** Passes on the program's output, and keeps our own notes on lines of their own. */
export class RunPrinter {
  readonly sinks = {
    onOutput: (bytes: Uint8Array) => this.pass(stdout, bytes),
    onErrorOutput: (bytes: Uint8Array) => this.pass(stderr, bytes),
    onNote: (text: string) => this.say(`os9kit: ${text}`),
    trace: undefined as RunOptions['trace'],
  };
  private isInMidLine = false;
  private calls?: CallLog;

  async traceCalls(): Promise<void> {
    const { CallLog } = await import('../../boottest/call-log.js');
    this.sinks.trace = (machine) => (this.calls = new CallLog(machine.memory, this.say));
  }

  flushTrace(): void {
    this.calls?.flushTrace();
  }

  /** OS-9's utilities leave it to the shell to name their error. A failure never becomes 0. */
  finish(program: string, status: number): ExitStatus {
    this.flushTrace();
    if (errorName(status)) this.sinks.onNote(`${program}: ${describeError(status)}`);
    else if (status > largestHostStatus) this.sinks.onNote(`${program}: exit status ${status}`);
    return Math.min(status, largestHostStatus);
  }

  private readonly say = (line: string): void => {
    if (this.isInMidLine) write(stderr, '\n');
    this.isInMidLine = false;
    note(line);
  };

  private pass(descriptor: number, bytes: Uint8Array): boolean {
    write(descriptor, bytes);
    if (descriptor === stderr && bytes.length > 0) this.isInMidLine = bytes.at(-1) !== lineFeed;
    return !isClosed(stdout);
  }
}
