// Stands in for node-gyp-build in the single executable. An addon can only be loaded from a file.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

module.exports = function loadAddon() {
  const folder = mkdtempSync(join(tmpdir(), 'os9kit-'));
  try {
    const file = join(folder, 'fuse.node');
    writeFileSync(file, globalThis.embeddedAddon, 'base64');
    const addon = { exports: {} };
    process.dlopen(addon, file);
    return addon.exports;
  } finally {
    rmSync(folder, { recursive: true });
  }
};
