// Timing and reporting. Contenders take turns, so that a busy machine slows them alike.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const launcher = resolve(import.meta.dirname, '../bin/os9kit.js');

// Extra certificates double the start of bare Node, which would flatter every ratio to it.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Runs a program that must succeed, and returns what it printed. */
export function run(program, args, options = {}) {
  const result = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
  if (result.status === 0) return result;
  const cause = result.error?.message ?? result.stderr + result.stdout.slice(-2000);
  throw new Error(`${program} ${args.slice(0, 9).join(' ')}: ${cause}`);
}

export function os9kit(...args) {
  return run(process.execPath, [launcher, ...args]).stdout;
}

export const bareNode = { work: () => run(process.execPath, ['-e', '0']) };

export function check(holds, what) {
  if (!holds) throw new Error(`wrong result: ${what}`);
}

/**
 * The median seconds of each contender's `work`. Its `before` and `after` are not timed, and
 * `after` gets the work's result to check. An absent contender gives undefined.
 */
export function race(rounds, contenders) {
  const present = Object.entries(contenders).filter(([, contender]) => contender);
  const times = new Map(present.map(([name]) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, { before, work, after }] of present) {
      before?.();
      const start = performance.now();
      const result = work();
      times.get(name).push((performance.now() - start) / 1000);
      after?.(result);
    }
  }
  const median = (values) => values.sort((one, other) => one - other)[values.length >> 1];
  return Object.fromEntries([...times].map(([name, values]) => [name, median(values)]));
}

export const seconds = (time) =>
  time < 1 ? `${Math.round(time * 1000)} ms` : `${time.toFixed(2)} s`;

/** One row of the table in docs/performance.md. `target` has `atLeast` or `atMost`, or is absent. */
export function report(work, figure, target, basis) {
  const { atLeast = -Infinity, atMost = Infinity } = target ?? {};
  const goal = target ? (target.atLeast ? `≥ ${atLeast}` : `≤ ${atMost}`) : '';
  const verdict = figure >= atLeast && figure <= atMost ? '' : ' (missed)';
  console.log(
    `| ${work} | ${figure.toFixed(figure < 20 ? 2 : 0)} | ${goal}${verdict} | ${basis} |`,
  );
}

export function skip(work, needs) {
  console.log(`| ${work} | not run | | needs ${needs} |`);
}
