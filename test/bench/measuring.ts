import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** The bench runs from its bundle, beside the built command. */
export const ROOT = path.join(__dirname, '..', '..');
export const FERRITE = path.join(ROOT, 'dist', 'node', 'ferrite.cjs');
export const WORK = fs.mkdtempSync(path.join(os.tmpdir(), 'ferrite-bench-'));
export const inWork = (name: string) => path.join(WORK, name);

// Loading more certificates would double the time of every start of Node, the baseline's too.
delete process.env.NODE_EXTRA_CA_CERTS;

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

/** The least that each of several measurements gives. They take turns, so that a busy spell falls on all alike. */
export function inTurns(runs: number, ...measurements: (() => number)[]) {
  const rounds = Array.from({ length: runs }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => Math.min(...rounds.map((round) => round[index])));
}

export const timed = (work: () => unknown) => () => best(work, { runs: 1 });

export function command(program: string, args: string[], options: SpawnSyncOptions = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: WORK, maxBuffer: 1 << 28, ...options });
  if (status !== 0)
    throw new Error(
      `${program} ${args.join(' ')} ended with ${status}: ${String(stderr)}${String(stdout).slice(-500)}`,
    );
  return String(stdout);
}

export const ferrite = (...args: string[]) => command(process.execPath, [FERRITE, ...args]);
export const bareNode = () => command(process.execPath, ['-e', '0']);
export const nodeStart = () => best(bareNode, { runs: 20 });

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

/** The least time, CPU time and peak memory of several runs, by GNU time. */
export function usage(program: string, args: string[], { runs = 3, input = '' as string | Uint8Array } = {}) {
  const results = Array.from({ length: runs }, () => {
    const milliseconds = best(
      () => command('/usr/bin/time', ['-o', 'usage', '-f', '%U %S %M', program, ...args], { input }),
      { runs: 1 },
    );
    const [user, system, kibibytes] = fs.readFileSync(inWork('usage'), 'utf8').split(' ').map(Number);
    return { milliseconds, cpu: 1000 * (user + system), megabytes: (kibibytes * 1024) / 1e6 };
  });
  const least = (key: keyof (typeof results)[number]) => Math.min(...results.map((result) => result[key]));
  return { milliseconds: least('milliseconds'), cpu: least('cpu'), megabytes: least('megabytes') };
}

export const ferriteUsage = (args: string[], options?: Parameters<typeof usage>[2]) =>
  usage(process.execPath, [FERRITE, ...args], options);
