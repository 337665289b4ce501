import { carriageReturn, lineFeed } from '../../os9/text.js';
import { fail, type Call, type Task } from '../call.js';
import { firstLine } from '../io/file-manager.js';
import { ReadySignal } from '../io/ready-signal.js';
import { WaitQueue } from '../io/wait-queue.js';
import type { Kernel } from '../kernel.js';
import type { HostInput } from './options.js';

/** The host's standard input. Nothing is read from it before the guest asks. */
export class InputStream {
  readonly readySignal = new ReadySignal();
  private waiting: Uint8Array;
  private source?: HostInput;
  /** The last line ended in CR, so an LF that follows belongs to it. */
  private afterReturn = false;
  private readonly readers: WaitQueue;

  constructor(kernel: Kernel, input: Uint8Array | HostInput = new Uint8Array()) {
    this.waiting = input instanceof Uint8Array ? input : new Uint8Array();
    this.source = input instanceof Uint8Array ? undefined : input;
    this.readers = new WaitQueue(kernel);
  }

  get isAwaited(): boolean {
    return this.readers.length > 0 || this.readySignal.armed;
  }

  /** The bytes that can be read at once; undefined at the end. */
  available(): number | undefined {
    this.receive(0);
    return this.waiting.length === 0 && !this.source ? undefined : this.waiting.length;
  }

  /** Looks for input for at most `milliseconds`. True if there is some, or its end. */
  receive(milliseconds: number): boolean {
    this.dropPairedLineFeed();
    if (this.waiting.length === 0 && this.source) {
      const bytes = this.source.read(milliseconds);
      if (bytes) this.waiting = bytes;
      else this.source = undefined;
      this.dropPairedLineFeed();
    }
    if (this.waiting.length === 0 && this.source) return false;
    this.readers.wakeAll();
    this.readySignal.send();
    return true;
  }

  /** `count` bytes, or with `asLine` one line, which then ends in CR. Fewer only at the end. */
  *read(call: Call, count: number, asLine: boolean): Task<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let wanted = count; wanted > 0;) {
      const available = this.available();
      if (available === undefined) return pieces.length > 0 ? Buffer.concat(pieces) : fail('E$EOF');
      if (available === 0) yield* this.readers.wait(call);
      else {
        const piece = this.take(wanted, asLine);
        pieces.push(piece);
        wanted = asLine && piece.at(-1) === carriageReturn ? 0 : wanted - piece.length;
      }
    }
    return Buffer.concat(pieces);
  }

  private take(count: number, asLine: boolean): Uint8Array {
    const bytes = this.waiting.subarray(0, count);
    const piece = asLine ? Uint8Array.from(firstLine(firstLine(bytes), lineFeed)) : bytes;
    this.waiting = this.waiting.subarray(piece.length);
    this.afterReturn = asLine && piece.at(-1) === carriageReturn;
    return asLine && piece.at(-1) === lineFeed ? piece.fill(carriageReturn, -1) : piece;
  }

  private dropPairedLineFeed(): void {
    if (!this.afterReturn || this.waiting.length === 0) return;
    if (this.waiting[0] === lineFeed) this.waiting = this.waiting.subarray(1);
    this.afterReturn = false;
  }
}
