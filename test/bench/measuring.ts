import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** The bench runs from its bundle, beside the built command. */
export const FERRITE = path.join(__dirname, '..', 'node', 'ferrite.cjs');
export const WORK = fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite-bench-'));
export const inWork = (name: string) => path.join(WORK, name);

/** The shortest of several runs, in milliseconds. */
export function best(work: () => unknown, { runs = 5, prepare = () => {} } = {}) {
  let shortest = Infinity;
  for (let run = 0; run < runs; run++) {
    prepare();
    const start = performance.now();
    work();
    shortest = Math.min(shortest, performance.now() - start);
  }
  return shortest;
}

export function command(program: string, args: string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: WORK, maxBuffer: 1 << 28, ...options });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}: ${String(stderr)}`);
  return String(stdout);
}

export const ferrite = (...args: string[]) => command(process.execPath, [FERRITE, ...args]);
export const nodeStart = () => best(() => command(process.execPath, ['-e', '0']), { runs: 20 });

/** Peers are other people's programs and files, so they are named in the environment. */
export function peer(variable: string) {
  if (!process.env[variable]) console.log(`  (set ${variable} to compare with it)`);
  return process.env[variable];
}

const figure = (value: number) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export function report(what: string, ours: number, baseline?: [name: string, value: number], unit = 'ms') {
  const comparison = baseline && `; ${baseline[0]}: ${figure(baseline[1])}; ratio ${figure(ours / baseline[1])}`;
  console.log(`  ${what}: ${figure(ours)} ${unit}${comparison ?? ''}`);
}
