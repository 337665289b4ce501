// Makes dist/cli.cjs, with the guest modules and the starter inside it, and its code cache.
import { build } from 'esbuild';
import { rmSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import loader from '../bin/load.js';
import { commandLineOptions } from './bundle-options.js';
import { embedGuestFiles } from './embed-guest.js';
import { embedStarter } from './embed-starter.js';

await embedGuestFiles();
embedStarter();
rmSync(loader.cachePath, { force: true });
await build({ ...commandLineOptions, outfile: 'dist/cli.cjs' });

// V8 caches only the functions that it has compiled, and only under its default flags.
setFlagsFromString('--no-lazy');
const script = loader.compile();
setFlagsFromString('--lazy');
writeFileSync(loader.cachePath, script.createCachedData());
