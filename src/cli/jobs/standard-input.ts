import { fstatSync, readSync } from 'node:fs';
import type { HostInput } from '../../kernel/run/options.js';
import { hostErrorCode } from '../../os9/error.js';

const stdin = 0;
const chunkSize = 0x10000;
/** Node cannot wait on a descriptor without its event loop, so it is looked at in short naps. */
const longestNap = 4;

export function inputIsTerminal(): boolean {
  return fstatSync(stdin).isCharacterDevice() && process.stdin.isTTY;
}

/** Standard input, read without holding up the guest's other processes. */
export class StandardInput implements HostInput {
  private isPrepared = false;

  read(milliseconds: number): Uint8Array | undefined {
    // Making Node's stream for a pipe is the one portable way to have it not block.
    if (!this.isPrepared && !fstatSync(stdin).isFile()) void process.stdin;
    this.isPrepared = true;
    const deadline = performance.now() + milliseconds;
    for (let nap = 0.05; ; nap = Math.min(nap * 2, longestNap)) {
      const bytes = readWhatHasCome();
      if (bytes?.length !== 0 || performance.now() >= deadline) return bytes;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, nap);
    }
  }
}

function readWhatHasCome(): Uint8Array | undefined {
  const chunk = Buffer.allocUnsafe(chunkSize);
  try {
    const count = readSync(stdin, chunk);
    return count === 0 ? undefined : chunk.subarray(0, count);
  } catch (error) {
    if (hostErrorCode(error) === undefined) throw error;
    return hostErrorCode(error) === 'EAGAIN' ? new Uint8Array() : undefined;
  }
}
