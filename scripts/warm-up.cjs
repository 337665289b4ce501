// Runs one command as bin/os9kit.js does, and adds the functions that it used to the code cache.
require('../bin/os9kit.js').start({ extendCache: true });
