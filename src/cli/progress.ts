import { isTerminal, stderr, write } from './output.js';

const firstDrawnAfter = 300;
const redrawnEvery = 100;
const barWidth = 30;
const clearLine = '\r\x1b[K';

/** Runs `work`, with a bar on a terminal once the job turns out to be a long one. */
export function withProgress<Result>(
  label: string,
  work: (onProgress?: (done: number, total: number) => void) => Result,
): Result {
  if (process.env.NO_COLOR || !isTerminal(stderr)) return work();
  let due = Date.now() + firstDrawnAfter;
  let isDrawn = false;
  try {
    return work((done, total) => {
      if (Date.now() < due) return;
      const share = Math.min(done / total, 1) || 0;
      const bar = '#'.repeat(share * barWidth).padEnd(barWidth, '.');
      write(stderr, `${clearLine}${label} [${bar}] ${Math.floor(share * 100)}%`);
      [due, isDrawn] = [Date.now() + redrawnEvery, true];
    });
  } finally {
    if (isDrawn) write(stderr, clearLine);
  }
}
