import { defineConfig } from '@playwright/test';
import { findBrowser } from './scripts/browsers.js';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '*.spec.ts',
  timeout: 60_000,
  expect: { timeout: 15_000 },
  use: { launchOptions: { executablePath: findBrowser() } },
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'chromium' },
    { name: 'electron' },
    { name: 'pictures', testMatch: 'pictures.ts' },
    { name: 'bench', testDir: 'test/bench', testMatch: ['workbench.ts', 'screen.ts'], timeout: 120_000 },
  ],
});
