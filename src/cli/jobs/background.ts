import { spawn } from 'node:child_process';
import type { ExitStatus } from '../command.js';
import { stderr, stdout, write } from '../output.js';

const marker = 'OS9KIT_IN_BACKGROUND';

export function isInBackground(): boolean {
  return process.env[marker] !== undefined;
}

/** Runs this command line again, detached, and waits until it is ready or has failed. */
export function startInBackground(): Promise<ExitStatus> {
  const isOneExecutable = process.getBuiltinModule('node:sea').isSea();
  const child = spawn(process.execPath, process.argv.slice(isOneExecutable ? 2 : 1), {
    detached: true,
    env: { ...process.env, [marker]: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  child.stderr.on('data', (text: Buffer) => write(stderr, text));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve(status ?? 2));
    // The child's first output says that it is ready, and is passed on.
    child.stdout.once('data', (text: Buffer) => {
      write(stdout, text);
      child.unref();
      setImmediate(() => {
        child.stdout.destroy();
        child.stderr.destroy();
        resolve(0);
      });
    });
  });
}
