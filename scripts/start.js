// Opens the workbench: in Electron if it can be had and can start, and otherwise in the browser.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PACKAGED_APP, packageApp } from './packaging.js';

const ROOT = path.join(import.meta.dirname, '..');
const ELECTRON_PACKAGE = path.join(ROOT, 'node_modules', 'electron');
/** A download that brings no byte for this long is given up. */
const STALL_MILLISECONDS = 5000;
/** A failure this early means that Electron cannot run here, not that the user closed it. */
const START_MILLISECONDS = 10_000;

const paths = process.argv.slice(2).map((file) => path.resolve(process.env.INIT_CWD ?? '.', file));

function installedElectron() {
  const record = path.join(ELECTRON_PACKAGE, 'path.txt');
  return fs.existsSync(record) ? path.join(ELECTRON_PACKAGE, 'dist', fs.readFileSync(record, 'utf8')) : undefined;
}

function bytesIn(folder) {
  const sizeOf = (name) => fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  const archives = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.zip'));
  return archives.reduce((sum, name) => sum + sizeOf(name), 0);
}

/**
 * Electron's own installer knows the user's mirrors and proxies. Its temporary folder shows whether it gets anywhere.
 */
async function downloadElectron() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite-electron-'));
  const env = { ...process.env, TMPDIR: folder, TEMP: folder };
  const installer = spawn(process.execPath, [path.join(ELECTRON_PACKAGE, 'install.js')], { env, stdio: 'ignore' });
  const ended = once(installer, 'exit');
  for (let received = 0; !(await Promise.race([ended, sleep(STALL_MILLISECONDS, false, { ref: false })]));) {
    const isUnpacking = fs.existsSync(path.join(ELECTRON_PACKAGE, 'dist'));
    const now = bytesIn(folder);
    if (now === received && !isUnpacking) installer.kill();
    else if (received === 0) console.log('Downloading Electron, once…');
    received = now;
  }
  fs.rmSync(folder, { recursive: true, force: true });
}

/** Returns why the window could not be shown, if it could not. */
async function runElectron() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'There is no display';
  let command = [PACKAGED_APP];
  if (process.env.FERRITE_ELECTRON_DIST) await packageApp();
  else {
    if (!installedElectron()) await downloadElectron();
    if (!installedElectron()) return 'Electron could not be downloaded';
    command = [installedElectron(), ROOT];
  }
  // Chromium's sandbox refuses to run as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const started = Date.now();
  const { status } = spawnSync(command[0], [...command.slice(1), ...flags, ...paths], { stdio: 'inherit' });
  if (status !== 0 && Date.now() - started < START_MILLISECONDS) return 'Electron could not start';
  process.exitCode = status ?? 1;
}

const obstacle = await runElectron();
if (obstacle) {
  console.log(`${obstacle}, so the workbench opens in your browser instead.`);
  const server = spawn(process.execPath, [path.join(ROOT, 'dist/node/ferrite.cjs'), 'serve', ...paths], {
    stdio: 'inherit',
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill(signal));
  process.exitCode = (await once(server, 'exit'))[0] ?? 1;
}
