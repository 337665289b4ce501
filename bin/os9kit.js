#!/usr/bin/env node
// Starts a bundle from V8's code cache, which saves parsing it at every start.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');

/** Loading takes time by size, so a command gets no more than it needs of bundle and cache. */
const choices = {
  boot: { bundle: 'emulator', cache: 'boot' },
  run: { bundle: 'emulator', cache: 'run' },
  build: { bundle: 'cli', cache: 'build' },
};
const whole = { bundle: 'cli', cache: 'tools' };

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
function load({ bundle, cache }, extendCache) {
  const bundlePath = join(dist, `${bundle}.cjs`);
  // A cache suits one build of Node only.
  const node = `${process.version}-${process.platform}-${process.arch}`;
  const cachePath = join(dist, `${cache}-${node}.cache`);
  const cachedData = ifPossible(() => readFileSync(cachePath));
  // The bundle is ASCII, and this is the quickest way to decode that.
  const source = readFileSync(bundlePath, 'latin1');
  const script = new Script(source, { filename: bundlePath, cachedData });
  if (extendCache || !cachedData) {
    process.on('exit', () => ifPossible(() => saveCache(cachePath, script)));
  }
  script.runInThisContext()(require, bundlePath, dist, () => load(whole));
}

function start({ extendCache = false } = {}) {
  const command = process.argv[2];
  load(Object.hasOwn(choices, command) ? choices[command] : whole, extendCache);
}

if (require.main === module) start();
else exports.start = start;
