// Lets guests run where the address space is limited, as `ulimit -v` limits it on shared servers. The processors are
// WebAssembly, and V8 reserves 10 GB of addresses round each WebAssembly memory so that it can leave out bounds checks.
// Node can do without that, but only if it is told when it starts. So under such a limit the command starts itself
// again.
import fs from 'node:fs';

const FLAG = '--disable-wasm-trap-handler';
const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Only Linux is asked. Its list of limits has a number there, rather than "unlimited", if there is a limit. */
export function needsRestart(): boolean {
  if (process.execArgv.includes(FLAG) || !fs.existsSync('/proc/self/limits')) return false;
  return /^Max address space +\d/m.test(fs.readFileSync('/proc/self/limits', 'latin1'));
}

/**
 * Runs the same command again with the flag. Returns the child's status, or dies of the signal that killed the child.
 */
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
