// `npm run bench [NAME...]`. docs/performance.md has the current figures.
import fs from 'node:fs';
import os from 'node:os';
import { assembler } from './assembler';
import { disks } from './disks';
import { WORK } from './measuring';

const BENCHES = { assembler, disks };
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
