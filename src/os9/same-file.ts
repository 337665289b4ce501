import { type BigIntStats, statSync } from 'node:fs';
import { onHostFile, Os9Error } from './error.js';

function identity(path: string): BigIntStats | undefined {
  return onHostFile(path, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
}

/** Refuses an output that is one of the inputs, under whatever name. */
export function refuseOverwriting(output: string, inputs: readonly string[]): void {
  const target = identity(output);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = identity(input);
    if (source?.dev !== target.dev || source.ino !== target.ino) continue;
    throw new Os9Error(`${output}: is also an input; give the output another name`);
  }
}
