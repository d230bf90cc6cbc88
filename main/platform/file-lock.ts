// Keeps two Ferrite processes from changing one file at once. Node has no portable flock, so the lock is a file, which
// names its holder.
import fs from 'node:fs';
import os from 'node:os';
import { Os9Error } from '@core/formats/os9/errors';
import { errorCode } from './host-errors';
import { sleep, statOf } from './host-files';
import {
  formatProcessName,
  isOnThisHost,
  isRunning,
  parseProcessName,
  thisProcess,
  type ProcessName,
} from './processes';

export const LOCK_ENDING = '.ferrite-lock';

const TIMEOUT_MILLISECONDS = 10_000;
/** Nothing shows whether a holder on another host is still running, so it gets only the time of an ordinary change. */
const OTHER_HOST_TIMEOUT_MILLISECONDS = 1500;
const QUIET_MILLISECONDS = 1000;
const RETRY_MILLISECONDS = 10;
/** A holder names itself straight after making the file. */
const UNNAMED_MILLISECONDS = 1000;

export interface LockOptions {
  timeoutMilliseconds?: number;
  /** Is told once, if the wait grows long. */
  onWait?: (message: string) => void;
}

/** `name` is what messages call the file that the lock is for. */
export function takeLock(lockFile: string, name: string, options: LockOptions = {}): void {
  const { timeoutMilliseconds = TIMEOUT_MILLISECONDS } = options;
  const started = Date.now();
  let hasTold = false;
  while (!createLock(lockFile)) {
    if (removeIfAbandoned(lockFile)) continue;
    const holder = holderOf(lockFile);
    const isRemote = holder !== undefined && !isOnThisHost(holder);
    const who = holder ? `another Ferrite (process ${holder.id} on ${holder.host})` : 'another Ferrite';
    const waited = Date.now() - started;
    if (waited >= timeoutMilliseconds || (isRemote && waited >= OTHER_HOST_TIMEOUT_MILLISECONDS))
      throw new Os9Error('DevBsy', `${name} is being changed by ${who}. If that is not running, delete ${lockFile}`);
    if (waited >= QUIET_MILLISECONDS && !isRemote && !hasTold) {
      options.onWait?.(`waiting for ${who} to finish with ${name}`);
      hasTold = true;
    }
    sleep(RETRY_MILLISECONDS);
  }
}

export function releaseLock(lockFile: string): void {
  fs.rmSync(lockFile, { force: true });
}

/** Returns false if somebody has it. */
function createLock(lockFile: string): boolean {
  try {
    fs.writeFileSync(lockFile, formatProcessName(thisProcess()), { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    if (errorCode(error) === 'ENOSPC') releaseLock(lockFile);
    throw error;
  }
}

function holderOf(lockFile: string): ProcessName | undefined {
  try {
    return parseProcessName(fs.readFileSync(lockFile, 'utf8'));
  } catch {
    return undefined;
  }
}

function removeIfAbandoned(lockFile: string): boolean {
  const stats = statOf(lockFile);
  if (!stats) return false;
  const age = Date.now() - stats.mtimeMs;
  const holder = holderOf(lockFile);
  const isAbandoned = holder ? hasGone(holder, age) : stats.size === 0 && age > UNNAMED_MILLISECONDS;
  // The holder may have finished meanwhile, and another taken its place.
  const now = statOf(lockFile);
  if (!isAbandoned || now?.ino !== stats.ino || now.mtimeMs !== stats.mtimeMs) return false;
  releaseLock(lockFile);
  return true;
}

function hasGone(holder: ProcessName, lockAge: number): boolean {
  if (!isOnThisHost(holder)) return false;
  // Only one thread of a process locks a given file, so a lock of our own was left by a thread that died.
  return holder.id === process.pid || lockAge > os.uptime() * 1000 || !isRunning(holder.id);
}
