import type { Task } from '../call.js';
import type { OpenRequest } from '../io/file-manager.js';
import { CharacterManager } from '../io/scf/scf-manager.js';
import type { Kernel } from '../kernel.js';
import { InputStream } from './input-stream.js';
import type { HostOutput, RunOptions } from './options.js';
import { OutputStream, StreamPath } from './stream-path.js';

/** What a Unix shell shows for a program that SIGPIPE ended. */
const brokenPipeStatus = 141;

/** The device that stands for the host's standard streams. */
export class StreamDevice extends CharacterManager {
  readonly input: InputStream;
  readonly output: OutputStream;
  readonly errors: OutputStream;
  /** Where the next path to be opened writes. */
  target: OutputStream;
  private readonly text: boolean;

  constructor(kernel: Kernel, options: RunOptions) {
    super();
    const streamTo = (sink?: HostOutput) =>
      new OutputStream((bytes) => {
        if (sink?.(bytes) === false)
          kernel.machine.stop({ kind: 'exit', status: brokenPipeStatus });
      });
    this.input = new InputStream(kernel, options.input);
    this.output = streamTo(options.onOutput);
    this.target = this.errors = streamTo(options.onErrorOutput);
    this.text = options.text ?? false;
  }

  protected *openDevice({ descriptor }: OpenRequest): Task<StreamPath> {
    return new StreamPath(descriptor, { input: this.input, output: this.target, text: this.text });
  }
}
