// `make bench`, or `make bench ONLY="cpu start"`. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { bulk, growth, memory } from './disks.js';
import { cpu } from './processor.js';
import { start } from './start.js';

const groups = { cpu, start, bulk, growth, memory };
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
const unknown = wanted.find((name) => !(name in groups));
if (unknown) {
  console.error(`no benchmark "${unknown}"; there are ${Object.keys(groups).join(', ')}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log('| Work | Figure | Target | From |\n| --- | --- | --- | --- |');
for (const name of wanted) {
  const folder = mkdtempSync(join(tmpdir(), 'os9kit-bench-'));
  try {
    process.chdir(folder);
    groups[name]();
  } finally {
    process.chdir(tmpdir());
    rmSync(folder, { recursive: true });
  }
}
