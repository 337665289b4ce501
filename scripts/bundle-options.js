import fs from 'node:fs';
import { prebuildParsers } from './prebuild-parsers.js';

/** What every bundle has in common. The FUSE binding is native, and optional. */
export const commonOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['@cocalc/fuse-native'],
  logLevel: 'error',
};

/** Without this, CommonJS output copies all of node:fs for each file that imports it. */
const oneFileSystem = {
  name: 'one-fs',
  setup(build) {
    const names = Object.keys(fs).filter((name) => name.endsWith('Sync'));
    const contents = `const fs = process.getBuiltinModule('node:fs');
      export default fs;
      export const { constants, ${names.join()} } = fs;`;
    build.onResolve({ filter: /^node:fs$/ }, ({ path }) => ({ path, namespace: 'one-fs' }));
    build.onLoad({ filter: /./, namespace: 'one-fs' }, () => ({ contents }));
  },
};

/** The command line is CommonJS, which starts faster and suits the single executable. */
export const commandLineOptions = {
  ...commonOptions,
  entryPoints: ['src/cli/main.ts'],
  format: 'cjs',
  plugins: [oneFileSystem, prebuildParsers],
  // Every start reads the bundle, so its size counts. Names are kept for OS9KIT_DEBUG.
  minifyWhitespace: true,
  minifySyntax: true,
  minifyIdentifiers: !process.env.OS9KIT_DEBUG,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__filename' },
};
