import type { Recorder } from '../../boottest/recorder.js';
import type { RunOptions } from '../../kernel/run/options.js';
import { describeError, errorName } from '../../os9/error-codes.js';
import type { ExitStatus } from '../command.js';
import { isClosed, note, stderr, stdout, write } from '../output.js';

const largestHostStatus = 255;
const lineFeed = 0x0a;

/** Passes on the program's output, and keeps our own notes on lines of their own. */
export class RunPrinter {
  readonly sinks = {
    onOutput: (bytes: Uint8Array) => this.pass(stdout, bytes),
    onErrorOutput: (bytes: Uint8Array) => this.pass(stderr, bytes),
    onNote: (text: string) => this.say(`os9kit: ${text}`),
    trace: undefined as RunOptions['trace'],
  };
  private isInMidLine = false;
  private recorder?: Recorder;

  async traceCalls(): Promise<void> {
    const { Recorder } = await import('../../boottest/recorder.js');
    const { Transcript } = await import('../../boottest/transcript.js');
    const { LaunchWatch } = await import('../../boottest/launch-watch.js');
    this.sinks.trace = (machine) => {
      const transcript = new Transcript(machine.console);
      return (this.recorder = new Recorder(machine, transcript, new LaunchWatch(''), this.say));
    };
  }

  flushTrace(): void {
    this.recorder?.flushTrace();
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
