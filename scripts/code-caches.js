// Makes the V8 code caches that bin/os9kit.js starts from.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** What the caches are to hold. Anything else is compiled when it is first called. */
const commonJobs = [
  'build',
  'ident build/shell',
  'copy -r system.img,CMDS copied',
  'copy -r copied system.img,',
  'dir -e system.img',
  'boot system.img --send=dir --expect=CMDS',
  'run build/echo',
  'run build/list bootlist',
  'build busy.a -o busy',
  'run busy',
];

/** It runs long enough to bring in the translator. */
const busyProgram = ` psect busy,$0101,$8000,1,256,start
start move.l #300000,d2
loop bsr.s step
 subq.l #1,d2
 bne.s loop
 moveq #0,d1
 os9 F$Exit
step move.l d2,-(sp)
 add.l (sp)+,d3
 rts
 ends
`;

export function removeCaches() {
  for (const name of readdirSync('dist')) if (name.endsWith('.cache')) rmSync(join('dist', name));
}

export function makeCaches() {
  const cwd = mkdtempSync(join(tmpdir(), 'os9kit-'));
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const run = (script, line) =>
    execFileSync(process.execPath, [resolve(script), ...line.split(' ')], {
      cwd,
      env,
      stdio: 'pipe',
    });
  run('bin/os9kit.js', 'new .');
  // That has left a cache of its own.
  removeCaches();
  writeFileSync(join(cwd, 'busy.a'), busyProgram);
  for (const line of commonJobs) run('scripts/warm-up.cjs', line);
  rmSync(cwd, { recursive: true });
}
