import type { Terminal } from '../../boottest/terminal-session.js';
import { Os9Error } from '../../os9/error.js';

/** Ctrl-], as in telnet. */
const leaveKey = 0x1d;
const [backspace, deleteKey] = [0x08, 0x7f];
const endingSignals = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

/** Gives `work` the keyboard in raw mode, and restores it whatever happens. */
export async function withRawTerminal<Result>(
  work: (terminal: Terminal) => Promise<Result>,
): Promise<Result> {
  if (!process.stdin.isTTY) {
    throw new Os9Error('--interactive needs a terminal; give --send or --script instead');
  }
  const keyboard = new Keyboard();
  try {
    return await work(keyboard);
  } finally {
    keyboard.release();
  }
}

class Keyboard implements Terminal {
  private readonly keys: number[] = [];
  private hasLeft = false;
  private wake?: () => void;

  async nextKeys(milliseconds: number): Promise<Uint8Array | undefined> {
    // Not before, so that Ctrl-C still ends the steps that come first.
    if (!this.wake) this.seize();
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (milliseconds > 0) setTimeout(resolve, milliseconds);
      else setImmediate(resolve);
    });
    return this.hasLeft ? undefined : Uint8Array.from(this.keys.splice(0));
  }

  release(): void {
    for (const signal of endingSignals) process.off(signal, this.leave);
    process.stdin.setRawMode(false).off('data', this.press).pause();
  }

  private seize(): void {
    const { stdin } = process;
    stdin.setRawMode(true).on('data', this.press).on('end', this.leave).on('error', this.leave);
    for (const signal of endingSignals) process.on(signal, this.leave);
  }

  private readonly press = (bytes: Buffer): void => {
    for (const byte of bytes) {
      if (byte === leaveKey) return this.leave();
      // Terminals send DEL for the backspace key, where OS-9 expects ^H.
      this.keys.push(byte === deleteKey ? backspace : byte);
    }
    this.wake?.();
  };

  private readonly leave = (): void => {
    this.hasLeft = true;
    this.wake?.();
  };
}
