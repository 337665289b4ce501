import { join } from 'node:path';
import { runProgram } from '../../../src/kernel/run/run-program.js';
import { scratch } from '../../support/cli.js';
import { assemble } from '../harness.js';

/** A program of `body`, with the macros of conformance.d and io.d. */
export const guest = (body) =>
  assemble(` use conformance.d\n program guest\n use io.d\n${body}\n finish\n ends\n`);

/** Copies standard input to standard output with the two calls given. */
export const filter = (read, write) =>
  guest(`Again lea Buffer(a6),a0
 moveq #0,d0
 moveq #80,d1
 os9 ${read}
 bcs.s Ended
 moveq #1,d0
 os9 ${write}
 bra.s Again
Ended`);

/** Runs a module from a folder of its own, or the file `program`. Text is in Latin-1. */
export function run(module, { input = '', ...options } = {}) {
  const streams = { output: '', errors: '' };
  const into = (name) => (bytes) => void (streams[name] += Buffer.from(bytes).toString('latin1'));
  const notes = [];
  const status = runProgram({
    program: typeof module === 'string' ? module : join(scratch({ guest: module }), 'guest'),
    folder: options.folder ?? scratch(),
    input: typeof input === 'string' ? Buffer.from(input, 'latin1') : input,
    onOutput: into('output'),
    onErrorOutput: into('errors'),
    onNote: (note) => notes.push(note),
    ram: 1 << 20,
    wallTimeout: 100,
    ...options,
  });
  return { status, ...streams, notes, lines: streams.output.split('\n').slice(0, -1) };
}
