import { defineConfig } from 'vitest/config';

// Apart from `make test`, because these need the npm registry and a git checkout.
export default defineConfig({
  test: { include: ['test/install/*.test.ts'], testTimeout: 900_000, hookTimeout: 900_000 },
});
