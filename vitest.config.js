import { defineConfig } from 'vitest/config';

const fromRoot = (folder) => `${import.meta.dirname}/${folder}`;

/** The tests that start the built command or its workers, and the long random runs. Only `npm test` runs these. */
export const SLOW_TESTS = ['test/{cli,host}/**', 'test/**/*.slow.test.ts'];

export const testConfig = {
  resolve: {
    alias: { '@core': fromRoot('native-free-core'), '@main': fromRoot('main'), '@test': fromRoot('test/support') },
  },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 60_000,
    isolate: false,
    maxWorkers: 2,
  },
};

export default defineConfig(({ mode }) => ({
  ...testConfig,
  test: { ...testConfig.test, exclude: mode === 'unit' ? SLOW_TESTS : [] },
}));
