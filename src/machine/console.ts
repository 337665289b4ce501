import { carriageReturn, lineFeed } from '../os9/text.js';

// A program that looks for a key between the lines that it prints is not waiting for one.
const pollsThatMeanWaiting = 3;

/** The driver's side of the console, as a serial port's receive interrupt would be. */
type InputListener = (byte: number) => void;

/** `echo` marks bytes that only repeat what was typed. `bytes` is valid during the call only. */
type OutputListener = (bytes: Uint8Array, echo: boolean) => void;

/** The terminal. The user's side types and listens; the guest's side reads and writes. */
export class ConsoleDevice {
  /** Whether SCF may stop at the end of a page. Only a person can answer such a pause. */
  pagePauses = false;
  /** Whether the guest has ever looked for a key. */
  hasBeenAsked = false;
  private queue: number[] = [];
  private taken = 0;
  private awaited = false;
  private emptyPolls = 0;
  /** What the guest would write next if it were echoing the byte that it read last. */
  private likelyEcho?: number;
  private readonly inputListeners: InputListener[] = [];
  private readonly outputListeners: OutputListener[] = [];

  /** The user's side: keys, with CR as the line end. */
  type(bytes: Iterable<number>): void {
    for (const byte of bytes) {
      this.stopAsking();
      this.queue.push(byte);
      for (const listener of this.inputListeners) listener(byte);
    }
  }

  onOutput(listener: OutputListener): void {
    this.outputListeners.push(listener);
  }

  /** The guest waits for input or keeps polling for it, and nothing has been typed since. */
  get wantsInput(): boolean {
    return this.awaited || this.emptyPolls >= pollsThatMeanWaiting;
  }

  /** Bytes typed and not yet read. */
  get unread(): number {
    return this.queue.length - this.taken;
  }

  /** Called for each byte once it is queued: the moment to wake a reader or to signal ^C and ^E. */
  onInput(listener: InputListener): void {
    this.inputListeners.push(listener);
  }

  /** The next byte typed. Finding none counts as asking for input. */
  read(): number | undefined {
    if (this.unread === 0) {
      this.awaitInput();
      return undefined;
    }
    const byte = this.queue[this.taken++];
    if (this.unread === 0) [this.queue, this.taken] = [[], 0];
    this.likelyEcho = byte;
    return byte;
  }

  /** The count for SS_Ready. */
  poll(): number {
    this.hasBeenAsked = true;
    if (this.unread === 0) this.emptyPolls++;
    return this.unread;
  }

  /** A process waits for a key, as after SS_SSig. */
  awaitInput(): void {
    this.hasBeenAsked = this.awaited = true;
  }

  /** The reader has given up, through a signal or SS_Relea. */
  stopAsking(): void {
    this.awaited = false;
    this.emptyPolls = 0;
  }

  /**
   * Output, from a call that was given `count` bytes. The key just read is taken for a program's
   * own echo if it is written alone, or is a line end.
   */
  write(bytes: Uint8Array, count = bytes.length): void {
    this.emptyPolls = 0;
    if (count > 1 && this.likelyEcho !== carriageReturn && this.likelyEcho !== lineFeed) {
      this.likelyEcho = undefined;
    }
    let echoed = 0;
    while (echoed < bytes.length && this.repeatsInput(bytes[echoed])) echoed++;
    if (echoed > 0) this.emit(bytes.subarray(0, echoed), true);
    if (echoed < bytes.length) this.emit(bytes.subarray(echoed), false);
  }

  /** Output that the caller knows to be echo. */
  echo(bytes: Uint8Array): void {
    this.likelyEcho = undefined;
    this.emit(bytes, true);
  }

  private repeatsInput(byte: number): boolean {
    const repeats = byte === this.likelyEcho;
    this.likelyEcho = repeats && byte === carriageReturn ? lineFeed : undefined;
    return repeats;
  }

  private emit(bytes: Uint8Array, echo: boolean): void {
    for (const listener of this.outputListeners) listener(bytes, echo);
  }
}
