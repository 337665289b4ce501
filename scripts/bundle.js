// Makes dist/: the command-line bundle, with the guest modules and the starter inside it.
import { build } from 'esbuild';
import { embedGuestFiles } from './embed-guest.js';

await embedGuestFiles();
await build({
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['@cocalc/fuse-native'],
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: 'const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  logLevel: 'error',
});
