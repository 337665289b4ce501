import { fstatSync, statSync, writeSync } from 'node:fs';
import { hostErrorCode } from '../os9/error.js';
import { printable } from '../os9/text.js';

// Plain descriptors, because Node's streams add milliseconds to every start.
export const stdout = 1;
export const stderr = 2;

const pending: string[] = [];
let pendingLength = 0;
const closedByReader = new Set<number>();

/** One line of the result. The caller makes names from images and modules printable. */
export function print(line = ''): void {
  pending.push(line);
  pendingLength += line.length + 1;
  if (pendingLength > 0x8000) flush();
}

export function printJson(value: unknown): void {
  // JSON.stringify leaves DEL and the C1 controls raw.
  const escaped = (code: string) => `\\u00${code.charCodeAt(0).toString(16)}`;
  print(JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f]/g, escaped));
}

/** One line of notes or warnings, on standard error. */
export function note(line: string): void {
  write(stderr, `${printable(line)}\n`);
}

/** Writes at once, after any printed lines. */
export function write(descriptor: number, content: Uint8Array | string): void {
  flush();
  writeAll(descriptor, typeof content === 'string' ? Buffer.from(content) : content);
}

export function flush(): void {
  if (pending.length === 0) return;
  pendingLength = 0;
  writeAll(stdout, Buffer.from(`${pending.splice(0).join('\n')}\n`));
}

/** Whether the reader has gone, as `| head` does. The job goes on, so that its status holds. */
export function isClosed(descriptor: number): boolean {
  return closedByReader.has(descriptor);
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length && !isClosed(descriptor);) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const code = hostErrorCode(error);
      if (code === 'EPIPE' || code === 'EOF') closedByReader.add(descriptor);
      else if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else throw error;
    }
  }
}

export function isTerminal(descriptor: number): boolean {
  // Asking Node loads its streams, so files, pipes and /dev/null are ruled out first.
  const status = fstatSync(descriptor);
  if (!status.isCharacterDevice()) return false;
  if (status.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev) return false;
  return (descriptor === stdout ? process.stdout : process.stderr).isTTY;
}
