// The engine reserves 10 GB of addresses round each WebAssembly memory, which `ulimit -v` on a shared server forbids.
// Node can do without, but only if it is told when it starts.
import fs from 'node:fs';

const FLAG = '--disable-wasm-trap-handler';
const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function needsRestart(): boolean {
  if (process.execArgv.includes(FLAG) || !fs.existsSync('/proc/self/limits')) return false;
  return /^Max address space +\d/m.test(fs.readFileSync('/proc/self/limits', 'latin1'));
}

/** Runs the same command again, and ends as it does. */
export async function restart(): Promise<number> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], { stdio: 'inherit' });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve) =>
    child.on('exit', (status, signal) => {
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      resolve(status ?? 1);
    }),
  );
}
