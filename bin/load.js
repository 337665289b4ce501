// Starts the bundle from V8's code cache, which saves parsing it at every start.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const bundlePath = join(dist, 'cli.cjs');

/**
 * Loading a cache takes time by its size, so the commands that need the emulator have their own.
 * A cache suits one build of Node only.
 */
function cachePathFor(command) {
  const group = ['boot', 'run', 'build'].includes(command) ? 'emulator' : 'tools';
  return join(dist, `${group}-${process.version}-${process.platform}-${process.arch}.cache`);
}

/** A cache only saves time, so one that cannot be read or written is no fault. */
function ifPossible(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function saveCache(path, script) {
  const temporary = `${path}.${process.pid}`;
  writeFileSync(temporary, script.createCachedData());
  renameSync(temporary, path);
}

/** Under a Node that has no cache yet, or with `extendCache`, what this run compiles is saved. */
exports.start = function start({ extendCache = false } = {}) {
  const cachePath = cachePathFor(process.argv[2]);
  const cachedData = ifPossible(() => readFileSync(cachePath));
  // The bundle is ASCII, and this is the quickest way to decode that.
  const source = readFileSync(bundlePath, 'latin1');
  const script = new Script(source, { filename: bundlePath, cachedData });
  if (extendCache || !cachedData) {
    process.on('exit', () => ifPossible(() => saveCache(cachePath, script)));
  }
  script.runInThisContext()(require, bundlePath, dist);
};
