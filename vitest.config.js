import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/install/**'],
    globalSetup: 'test/support/bundle-first.ts',
    setupFiles: 'test/support/seed.ts',
    // A guard against hangs on a loaded machine; speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
