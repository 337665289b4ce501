// Makes dist/cli.cjs, with the CPU's core, the guest modules and the starter inside it, and its code caches.
import { build } from 'esbuild';
import { isAscii } from 'node:buffer';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { commandLineOptions } from './bundle-options.js';
import { embedCore } from './embed-core.js';
import { embedGuestFiles } from './embed-guest.js';
import { embedStarter } from './embed-starter.js';

/** What the caches are to hold. Anything else is compiled when it is first called. */
const commonJobs = [
  'ident build/shell',
  'copy -r system.img,CMDS copied',
  'copy -r copied system.img,',
  'dir -e system.img',
  'boot system.img --send=dir --expect=CMDS',
  'run build/echo',
  'run build/list lines',
];

function removeCaches() {
  mkdirSync('dist', { recursive: true });
  for (const name of readdirSync('dist')) if (name.endsWith('.cache')) rmSync(join('dist', name));
}

function makeCaches() {
  const cwd = mkdtempSync(join(tmpdir(), 'os9kit-'));
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const run = (script, line) =>
    spawnSync(process.execPath, [resolve(script), ...line.split(' ')], { cwd, env });
  for (const line of ['new .', 'build']) run('bin/os9kit.js', line);
  // Those two have left caches of their own, with the whole assembler in them.
  removeCaches();
  // Enough of them to bring in the translator.
  writeFileSync(join(cwd, 'lines'), '\n'.repeat(4000));
  for (const line of commonJobs) run('scripts/warm-up.cjs', line);
  rmSync(cwd, { recursive: true });
}

await embedCore();
await embedGuestFiles();
embedStarter();
removeCaches();
await build({
  ...commandLineOptions,
  outfile: 'dist/cli.cjs',
  // bin/load.js calls it as a function.
  banner: { js: '(function (require, __filename, __dirname) {' },
  footer: { js: '})' },
});
if (!isAscii(readFileSync('dist/cli.cjs'))) throw new Error('bin/load.js needs an ASCII bundle');
makeCaches();
