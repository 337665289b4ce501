import { carriageReturn, lineFeed } from '../../os9/text.js';
import type { RunOptions } from './options.js';
import { ProgramRun } from './program-run.js';

/** What a Unix shell shows for a program that SIGINT ended. */
const abandonedStatus = 130;

/** Runs an OS-9 program on the built-in kernel, and gives its exit status, from 0 to 65535. */
export function runProgram(options: RunOptions): number {
  const run = new ProgramRun(options);
  try {
    for (; ; run.pause()) {
      const status = run.turn();
      if (status !== undefined) return status;
    }
  } finally {
    run.close();
  }
}

export interface Keyboard {
  /** The keys pressed, as soon as there are any or the time is up; nothing once the user leaves. */
  nextKeys(milliseconds: number): Promise<Uint8Array | undefined>;
}

export interface TerminalOptions {
  /** Whether standard output and standard error go to the terminal too. */
  shows: { output: boolean; errors: boolean };
  /** Takes what /term prints, echo included. */
  onScreen: (bytes: Uint8Array) => void;
  /** Lends the keyboard. It is called only once the program asks for a key. */
  withKeyboard: (work: (keyboard: Keyboard) => Promise<number>) => Promise<number>;
}

/** As `runProgram`, with a person at /term. */
export async function runAtTerminal(
  options: RunOptions,
  terminal: TerminalOptions,
): Promise<number> {
  const { output, errors } = terminal.shows;
  const run = new ProgramRun(options, [true, output, errors]);
  const { console } = run.machine;
  console.pagePauses = true;
  console.onOutput(terminal.onScreen);
  try {
    for (; ; run.pause()) {
      const status = run.turn();
      if (status !== undefined) return status;
      if (console.hasBeenAsked) return await terminal.withKeyboard((keys) => converse(run, keys));
    }
  } finally {
    run.close();
  }
}

async function converse(run: ProgramRun, keyboard: Keyboard): Promise<number> {
  for (let isFirst = true; ;) {
    const [began, idle] = [Date.now(), run.idleMilliseconds];
    const keys = await keyboard.nextKeys(idle);
    if (!keys) return abandonedStatus;
    run.excuse(keys.length > 0 ? Math.min(Date.now() - began, idle) : idle);
    // What was typed before the keyboard became raw has had its Return turned into LF.
    run.machine.console.type(isFirst ? keys.map(withReturn) : keys);
    isFirst &&= keys.length === 0;
    const status = run.turn();
    if (status !== undefined) return status;
  }
}

const withReturn = (key: number) => (key === lineFeed ? carriageReturn : key);
