// `npm run bench [NAME...]`. docs/performance.md has the current figures.
import fs from 'node:fs';
import os from 'node:os';
import { assembler } from './assembler';
import { compiler } from './compiler';
import { cpu } from './cpu';
import { history } from './history';
import { disks } from './disks';
import { elliott } from './elliott';
import { command, ROOT, WORK } from './measuring';
import { scaling, start } from './commands';
import { um } from './um';

const workbench = () =>
  command('npx', ['playwright', 'test', '--project=bench', '--workers=1', '--reporter=dot'], {
    cwd: ROOT,
    stdio: 'inherit',
  });
const BENCHES = { start, assembler, compiler, scaling, disks, cpu, um, elliott, history, workbench };
const wanted = process.argv.slice(2);

console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.version}`);
try {
  for (const [name, bench] of Object.entries(BENCHES)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    console.log(name);
    bench();
  }
} finally {
  fs.rmSync(WORK, { recursive: true });
}
