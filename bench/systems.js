// The images that the benchmarks boot. Each is made in the current folder.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { os9kit } from './measure.js';

const atari = process.env.OS9_REFS && join(process.env.OS9_REFS, 'atari');
export const hasRealSystem = Boolean(atari) && existsSync(atari);

export function starterImage() {
  os9kit('new', 'starter');
  os9kit('build', 'starter');
  return 'starter/system.img';
}

/** The user's own V2.3 system, with its commands and C compiler. */
export function realImage() {
  os9kit('format', 'real.img', '--size', '32M');
  os9kit('os9gen', 'real.img', join(atari, 'OS9Boot'));
  os9kit(
    'copy',
    '-r',
    ...['CMDS', 'DEFS', 'LIB', 'SYS'].map((name) => join(atari, name)),
    'real.img,',
  );
  return 'real.img';
}

/** The same numbers below `limit` in every run. */
export function seededNumbers() {
  let state = 68000;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
