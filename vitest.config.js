import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // Real engines and browsers on a busy machine; no test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000 } },
    maxWorkers: 2,
    setupFiles: ['tests/support/setup.ts'],
    // Node runs the TypeScript itself, so tests load the same modules as the workers do.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
