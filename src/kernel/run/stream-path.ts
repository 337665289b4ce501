import { scfOptions } from '../../os9/device-options.js';
import { statusCodes } from '../../os9/status-codes.js';
import { carriageReturn, lineFeed } from '../../os9/text.js';
import { fail, type Call, type Task } from '../call.js';
import { firstLine, type OpenPath, type Unit } from '../io/file-manager.js';
import type { PathDescriptor } from '../io/path-descriptor.js';
import type { InputStream } from './input-stream.js';

/** One of the host's output streams. */
export class OutputStream {
  private afterReturn = false;

  constructor(private readonly send: (bytes: Uint8Array) => void) {}

  /** With `convert`, CR and CR LF become LF. */
  write(bytes: Uint8Array, convert: boolean): void {
    if (bytes.length === 0) return;
    const endsInReturn = bytes.at(-1) === carriageReturn;
    this.send(convert ? this.withHostLineEnds(bytes) : bytes);
    this.afterReturn = convert && endsInReturn;
  }

  private withHostLineEnds(bytes: Uint8Array): Uint8Array {
    const converted = new Uint8Array(bytes.length);
    let length = 0;
    for (const byte of bytes) {
      if (byte !== lineFeed || !this.afterReturn) {
        converted[length++] = byte === carriageReturn ? lineFeed : byte;
      }
      this.afterReturn = byte === carriageReturn;
    }
    return converted.subarray(0, length);
  }
}

interface Streams {
  input: InputStream;
  output: OutputStream;
  /** Whether I$Read and I$Write convert line ends too. */
  text: boolean;
}

/**
 * A path to the host's streams. It calls itself SCF, as the C library then uses line I/O, but it
 * has no editing and no echo.
 */
export class StreamPath implements OpenPath {
  constructor(
    readonly descriptor: PathDescriptor,
    private readonly streams: Streams,
  ) {}

  read(call: Call, count: number, unit: Unit): Task<Uint8Array> {
    const { input, text } = this.streams;
    return input.read(call, count, text || unit === 'line');
  }

  *write(_call: Call, bytes: Uint8Array, unit: Unit): Task<number> {
    const { output, text } = this.streams;
    const content = unit === 'line' ? firstLine(bytes) : bytes;
    output.write(content, text || unit === 'line');
    return content.length;
  }

  *getStatus({ registers }: Call, code: number): Task {
    const { input } = this.streams;
    if (code === statusCodes.SS_Ready) {
      // At the end a read would not wait either, and a program that polls must get to see it.
      registers.d[1] = (input.available() ?? 1) || fail('E$NotRdy');
    } else if (code === statusCodes.SS_EOF) {
      registers.d[1] = input.available() === undefined ? fail('E$EOF') : 0;
    } else if (code !== statusCodes.SS_Opt) fail('E$UnkSvc');
  }

  *setStatus(call: Call, code: number): Task {
    const { input } = this.streams;
    if (code === statusCodes.SS_Opt) {
      this.descriptor.options.set(call.memory.view(call.registers.a[0], scfOptions.size));
    } else if (code === statusCodes.SS_SSig) {
      input.readySignal.arm(call, this, input.available() !== 0);
    } else if (code === statusCodes.SS_Relea) input.readySignal.release(call, this);
    else fail('E$UnkSvc');
  }

  *leave(call: Call): Task {
    this.streams.input.readySignal.release(call, this);
  }
}
