import { startBare } from './bare-machine.js';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { callNumbers } from '../../src/os9/calls.js';
import { assembleFile, conformanceFolder, runProgram } from './harness.js';

/** Each call's state, by the dispatch table of a running kernel. */
function states() {
  const { user, system } = startBare(assembleFile('modules/probe.a')).calls;
  return Object.entries(callNumbers).map(([name, number]) => {
    return [name, user.has(number) ? 'any' : system.has(number) ? 'system' : 'missing'];
  });
}

it('is the table of docs/kernel.md', () => {
  const page = readFileSync(new URL('../../docs/kernel.md', import.meta.url), 'utf8');
  const documented = [...page.matchAll(/^\| (`[FI]\$.*?) +\| (\w+) +\|/gm)].flatMap(
    ([, names, state]) => names.split(' ').map((name) => [name.slice(1, -1), state]),
  );
  expect(documented.sort()).toEqual(states().sort());
});

it('has a conformance program for each call that returns', () => {
  const files = readdirSync(conformanceFolder).filter((file) => /\.[ad]$/.test(file));
  const made = files.flatMap((file) =>
    readFileSync(join(conformanceFolder, file), 'latin1').split(/[\s,]/),
  );
  const served = states().flatMap(([name, state]) => (state === 'missing' ? [] : [name]));
  expect(served.filter((name) => !made.includes(name))).toEqual(['F$Panic']);
});

it('refuses a call that it lacks, and reports it by name', () => {
  const { output, warnings } = runProgram(` use conformance.d
 program lacking
 try F$SysDbg,"debugger"
 try $7E,"unnamed"
 try F$Move,"privileged"
 finish
 ends
`);
  expect(output).toMatch(/^debugger: error 208\nunnamed: error 208\nprivileged: error 208\n/);
  expect(warnings.join()).toMatch(/F\$SysDbg.*system call \$7E/);
  expect(warnings.join()).not.toContain('F$Move');
});
