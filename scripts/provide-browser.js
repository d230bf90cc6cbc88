// Makes sure that the tests have a browser: one that is installed, else Debian's, else Playwright's.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { findBrowser } from './browsers.js';

const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
const run = (command) => spawnSync(command, { shell: true, stdio: 'inherit', env });
const mayUseApt = process.getuid?.() === 0 && fs.existsSync('/etc/debian_version');

if (!findBrowser() && mayUseApt) run('apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium');
if (!findBrowser()) run('npx playwright install chromium --no-shell');
if (!findBrowser()) {
  console.error('The workbench tests need Chromium or Chrome. Install one, or name it in FERRITE_BROWSER.');
  process.exitCode = 1;
}
