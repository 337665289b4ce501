// Makes out/os9kit, one executable with Node inside, and proves it by booting the starter.
// Nothing is downloaded: the Node inside is the one that runs this script.
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { commandLineOptions } from './bundle-options.js';

const platform = { darwin: 'macos', win32: 'win' }[process.platform] ?? process.platform;
const output = resolve('out', platform === 'win' ? 'os9kit.exe' : 'os9kit');
const work = resolve('out/work');
const fuseAddon = 'node_modules/@cocalc/fuse-native/build/Release/fuse.node';

/** The FUSE binding goes inside too, where it could be built. */
function fuseOptions() {
  if (!existsSync(fuseAddon)) return {};
  const addon = JSON.stringify(readFileSync(fuseAddon, 'base64'));
  return {
    external: [],
    alias: { 'node-gyp-build': './scripts/embedded-addon.cjs' },
    define: { ...commandLineOptions.define, 'globalThis.embeddedAddon': addon },
  };
}

async function makeExecutable() {
  const bundle = join(work, 'cli.cjs');
  await build({ ...commandLineOptions, ...fuseOptions(), outfile: bundle });
  // pkg runs `npx postject` in a temporary folder, and finds our copy only from inside the project.
  Object.assign(process.env, { TMPDIR: work, TEMP: work, npm_config_offline: 'true' });
  await pkg.default(bundle, {
    useLocalNode: true,
    signature: true,
    seaConfig: { useCodeCache: true },
    targets: [{ nodeRange: 'node20', platform, arch: process.arch, output }],
  });
}

/** pkg hides a failed injection, which leaves plain Node under our name. */
function bootWithoutNode(folder) {
  const options = { cwd: folder, env: { PATH: folder }, stdio: 'inherit' };
  execFileSync(output, ['new', '.'], options);
  execFileSync(output, ['build'], options);
  execFileSync(
    output,
    ['boot', 'system.img', '--send=echo it works', '--expect=it works'],
    options,
  );
}

const outside = mkdtempSync(join(tmpdir(), 'os9kit-'));
rmSync(output, { force: true });
mkdirSync(work, { recursive: true });
try {
  await makeExecutable();
  bootWithoutNode(outside);
  console.log(`Made ${output}`);
} catch (error) {
  rmSync(output, { force: true });
  throw error;
} finally {
  for (const folder of [work, outside]) rmSync(folder, { recursive: true, force: true });
}
