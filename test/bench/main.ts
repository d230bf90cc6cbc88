// `npm run bench [NAME...]`. docs/performance.md has the current figures.
import fs from 'node:fs';
import os from 'node:os';
import { assembler } from './assembler';
import { boot } from './boot';
import { bootedHistory } from './booted-history';
import { channel } from './channel';
import { compiler } from './compiler';
import { cpu } from './cpu';
import { calls } from './calls';
import { history } from './history';
import { incremental } from './incremental';
import { disks } from './disks';
import { elliott } from './elliott';
import { command, ROOT, WORK } from './measuring';
import { scaling, start } from './commands';
import { um } from './um';
import { video } from './video';

const workbench = () =>
  command('npx', ['playwright', 'test', '--project=bench', '--workers=1', '--reporter=dot'], {
    cwd: ROOT,
    stdio: 'inherit',
  });
const BENCHES = {
  start,
  assembler,
  compiler,
  incremental,
  scaling,
  disks,
  cpu,
  boot,
  um,
  elliott,
  video,
  history,
  bootedHistory,
  calls,
  workbench,
  channel,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHES);

async function main() {
  for (const [name, bench] of Object.entries(BENCHES).filter(([name]) => wanted.includes(name))) {
    // Each has a process of its own, so that none inherits another's heap or compiled code.
    if (wanted.length > 1) command(process.execPath, [__filename, name], { cwd: '.', stdio: 'inherit' });
    else {
      console.log(`${name}, on ${os.cpus().length} × ${os.cpus()[0].model} with Node ${process.version}`);
      await bench();
    }
  }
}

void main().finally(() => fs.rmSync(WORK, { recursive: true }));
