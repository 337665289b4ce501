// Starts the bundle from V8's code cache, which saves parsing it at every start.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const bundlePath = join(dist, 'cli.cjs');
// A cache suits one build of Node only. With any other, the bundle is compiled as usual.
const cachePath = join(dist, `cli-${process.version}-${process.platform}-${process.arch}.cache`);

function compile(cachedData) {
  const source = `(function (require, __filename, __dirname) {${readFileSync(bundlePath, 'utf8')}\n})`;
  return new Script(source, { filename: bundlePath, cachedData });
}

function readCache() {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

function start() {
  compile(readCache()).runInThisContext()(require, bundlePath, dist);
}

module.exports = { cachePath, compile, start };
