import { prebuildHandlers } from './prebuild-handlers.js';

/** What every bundle has in common. The FUSE binding is native, and optional. */
export const commonOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['@cocalc/fuse-native'],
  logLevel: 'error',
  plugins: [prebuildHandlers],
};

/** The command line is CommonJS, which starts faster and suits the single executable. */
export const commandLineOptions = {
  ...commonOptions,
  entryPoints: ['src/cli/main.ts'],
  format: 'cjs',
  minifyWhitespace: true,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__filename' },
};
