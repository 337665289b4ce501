// Each conformance/NAME.a must print NAME.out, which is what it prints on the real V3.2 kernel.
// Where the built-in kernel differs on purpose, NAME.builtin.out has its lines.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commands, sourcesIn } from './conformance-files.js';
import { assembleFile, conformanceFolder, hasRealKernel, runProgram } from './harness.js';

const files = commands();
const run = (name, kernel) => runProgram(assembleFile(`${name}.a`), { kernel, files });

describe.each(sourcesIn('.'))('%s', (name) => {
  const expected = join(conformanceFolder, `${name}.out`);
  const own = join(conformanceFolder, `${name}.builtin.out`);

  it.skipIf(!hasRealKernel)('prints its transcript on the real kernel', () => {
    const { output, failure } = run(name, 'real');
    if (process.env.OS9KIT_RECORD) writeFileSync(expected, output);
    expect(failure).toBeUndefined();
    expect(output).toBe(readFileSync(expected, 'latin1'));
  });

  it('prints its transcript on the built-in kernel', () => {
    const { output, failure } = run(name, 'builtin');
    expect(output).toBe(readFileSync(existsSync(own) ? own : expected, 'latin1'));
    expect(failure).toBeUndefined();
  });
});
