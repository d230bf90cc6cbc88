// Finds a browser for the workbench's tests among those that are installed, so that none has to be downloaded.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from '@playwright/test';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The path of a Chromium or Chrome that tests can drive, if there is one. */
export function findBrowser() {
  const { FERRITE_BROWSER, PATH = '', PROGRAMFILES = '', LOCALAPPDATA = '' } = process.env;
  return [
    FERRITE_BROWSER,
    ...COMMANDS.flatMap((command) => PATH.split(path.delimiter).map((folder) => path.join(folder, command))),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    ...[PROGRAMFILES, LOCALAPPDATA].map((folder) => path.join(folder, 'Google/Chrome/Application/chrome.exe')),
    chromium.executablePath(),
  ].find((file) => file && fs.existsSync(file));
}
