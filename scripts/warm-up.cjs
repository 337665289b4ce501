// Runs one command as bin/os9kit.js does, and adds the functions that it used to the code cache.
const { writeFileSync } = require('node:fs');
const { cachePath, start } = require('../bin/load.js');

const script = start();
process.on('exit', () => writeFileSync(cachePath(process.argv[2]), script.createCachedData()));
