import { execFileSync } from 'node:child_process';

/** The command-line tests run the bundle, and the library needs the assembled guest modules. */
export default function bundleFirst() {
  execFileSync(process.execPath, ['scripts/bundle.js'], { stdio: 'inherit' });
}
