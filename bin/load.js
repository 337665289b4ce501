// Starts the bundle from V8's code cache, which saves parsing it at every start.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const bundlePath = join(dist, 'cli.cjs');

/**
 * Loading a cache takes time by its size, so the commands that need the emulator have their own.
 * A cache suits one build of Node only; with any other, the bundle is compiled as usual.
 */
function cachePath(command) {
  const group = ['boot', 'run', 'build'].includes(command) ? 'emulator' : 'tools';
  return join(dist, `${group}-${process.version}-${process.platform}-${process.arch}.cache`);
}

function readCache(command) {
  try {
    return readFileSync(cachePath(command));
  } catch {
    return undefined;
  }
}

/** Returns the script, from which a new cache can be made once it has run. */
function start() {
  const cachedData = readCache(process.argv[2]);
  const script = new Script(readFileSync(bundlePath, 'utf8'), { filename: bundlePath, cachedData });
  script.runInThisContext()(require, bundlePath, dist);
  return script;
}

module.exports = { cachePath, start };
