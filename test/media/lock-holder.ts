// A process for the lock's tests: `count PATH`, `hold PATH read|write [REASON]`, `pair A B`.
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { lockImage, withLocks } from '../../src/media/lock.js';

const [job, path, detail, heldFor] = process.argv.slice(2);

function increment(file) {
  const count = Number(readFileSync(file, 'utf8'));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  writeFileSync(file, String(count + 1));
}

if (job === 'hold') {
  lockImage(path, { write: detail === 'write', heldFor });
  writeSync(1, 'held');
  process.stdin.resume();
} else {
  const others = job === 'pair' ? [{ path: detail }] : [];
  for (let round = 0; round < 25; round++) {
    withLocks([...others, { path, write: true }], () => increment(path));
  }
}
