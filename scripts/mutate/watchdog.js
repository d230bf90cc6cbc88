// A mutant may loop for ever without yielding, so Vitest's own timeout never fires. This runs before each test file,
// and ends the test process from a second thread when one test has taken too long. It counts CPU time, so that a busy
// machine does not make a sound mutant look like a hang.
import fs from 'node:fs';
import { Worker } from 'node:worker_threads';
import { beforeEach } from 'vitest';

const WATCH = `
  const { parentPort, workerData } = require('node:worker_threads');
  const cpuMilliseconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  let started = 0;
  parentPort.on('message', () => (started = cpuMilliseconds()));
  setInterval(() => {
    if (cpuMilliseconds() - started < workerData.limit) return;
    require('node:fs').writeFileSync(workerData.hangFile, '');
    process.kill(process.pid, 'SIGKILL');
  }, 100);`;

if (process.env.FERRITE_WATCHDOG) {
  const workerData = JSON.parse(process.env.FERRITE_WATCHDOG);
  // Vitest goes on to the next file in a new process, which would only hang again.
  if (fs.existsSync(workerData.hangFile)) throw new Error('an earlier test has hung');
  globalThis.mutantWatchdog ??= new Worker(WATCH, { eval: true, workerData });
  globalThis.mutantWatchdog.unref();
  const restart = () => globalThis.mutantWatchdog.postMessage('restart');
  restart();
  beforeEach(restart);
}
