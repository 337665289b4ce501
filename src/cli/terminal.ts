import type { Terminal } from '../boottest/terminal-session.js';
import { Os9Error } from '../os9/error.js';

/** Ctrl-], as in telnet. */
const leaveKey = 0x1d;
const [backspace, deleteKey] = [0x08, 0x7f];
const endingSignals = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

/** Gives `work` the keyboard in raw mode, and restores it whatever happens. */
export async function withRawTerminal<Result>(
  work: (terminal: Terminal) => Promise<Result>,
): Promise<Result> {
  const { stdin } = process;
  if (!stdin.isTTY) {
    throw new Os9Error('--interactive needs a terminal; give --send or --script instead');
  }
  const keyboard = new Keyboard();
  stdin.on('data', keyboard.press).on('end', keyboard.leave).on('error', keyboard.leave);
  for (const signal of endingSignals) process.on(signal, keyboard.leave);
  try {
    return await work(keyboard);
  } finally {
    for (const signal of endingSignals) process.off(signal, keyboard.leave);
    stdin.setRawMode(false).off('data', keyboard.press).pause();
  }
}

class Keyboard implements Terminal {
  private keys: number[] = [];
  private hasLeft = false;
  private wake?: () => void;

  readonly press = (bytes: Buffer): void => {
    for (const byte of bytes) {
      if (byte === leaveKey) return this.leave();
      // Terminals send DEL for the backspace key, where OS-9 expects ^H.
      this.keys.push(byte === deleteKey ? backspace : byte);
    }
    this.wake?.();
  };

  readonly leave = (): void => {
    this.hasLeft = true;
    this.wake?.();
  };

  // Raw from the first call on, so that Ctrl-C still ends the steps that come before.
  async nextKeys(milliseconds: number): Promise<Uint8Array | undefined> {
    if (!process.stdin.isRaw) process.stdin.setRawMode(true);
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (milliseconds > 0) setTimeout(resolve, milliseconds);
      else setImmediate(resolve);
    });
    return this.hasLeft ? undefined : Uint8Array.from(this.keys.splice(0));
  }
}
