import fc from 'fast-check';
import { Os9Error } from '../../src/os9/error.js';

/** Copies of `bytes` with a few bytes changed, and sometimes cut short. */
export function mutationsOf(bytes) {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 12 });
  return fc.tuple(changes, fc.option(place, { freq: 2 })).map(([edits, end]) => {
    const copy = Uint8Array.from(bytes);
    for (const [at, value] of edits) copy[at] = value;
    return copy.subarray(0, end ?? undefined);
  });
}

/** The result of `work`, or nothing if it refuses with an error meant for the user. */
export function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Os9Error) return undefined;
    throw error;
  }
}
