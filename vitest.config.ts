import { defineConfig } from 'vitest/config';
import { alias } from './vite.config.ts';

export default defineConfig({
  resolve: { alias: { ...alias, '@test': `${import.meta.dirname}/test/support` } },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    isolate: false,
    maxWorkers: 2,
  },
});
