// Keeps two Ferrite processes from changing one file at once. Node has no portable flock, so the lock is itself a file:
// whoever manages to create it holds the lock, and writes its process and host into it. A holder that is killed leaves
// the file behind, and the next process on the same host sees that the holder has gone and removes it.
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
/** A wait that is shorter than this is not worth a message. */
const QUIET_MILLISECONDS = 1000;
const RETRY_MILLISECONDS = 10;
/** A holder names itself straight after making the file, so a lock that stays empty for longer has been abandoned. */
const UNNAMED_MILLISECONDS = 1000;

export interface LockOptions {
  timeoutMilliseconds?: number;
  /** This is called once, if the wait grows long. */
  onWait?: (message: string) => void;
}

/** Waits for the lock, and throws if the time runs out. `name` is what messages call the file that the lock is for. */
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

/** Returns false if somebody else holds the lock. */
function createLock(lockFile: string): boolean {
  try {
    fs.writeFileSync(lockFile, formatProcessName(thisProcess()), { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    // On a full disk the file may have been made, but not filled.
    if (errorCode(error) === 'ENOSPC') releaseLock(lockFile);
    throw error;
  }
}

/** Returns undefined if the lock has gone, cannot be read, or does not name its holder yet. */
function holderOf(lockFile: string): ProcessName | undefined {
  try {
    return parseProcessName(fs.readFileSync(lockFile, 'utf8'));
  } catch {
    return undefined;
  }
}

/** Returns whether a lock was removed. */
function removeIfAbandoned(lockFile: string): boolean {
  const stats = statOf(lockFile);
  if (!stats) return false;
  const age = Date.now() - stats.mtimeMs;
  const holder = holderOf(lockFile);
  const isAbandoned = holder ? hasGone(holder, age) : stats.size === 0 && age > UNNAMED_MILLISECONDS;
  // The holder may have finished meanwhile, and another taken its place.
  const latest = statOf(lockFile);
  const isSameLock = latest?.ino === stats.ino && latest.mtimeMs === stats.mtimeMs;
  if (!isAbandoned || !isSameLock) return false;
  releaseLock(lockFile);
  return true;
}

/** Only a holder on this host can be known to have gone. */
function hasGone(holder: ProcessName, lockAge: number): boolean {
  if (!isOnThisHost(holder)) return false;
  // Only one thread of a process locks a given file, so a lock of our own was left by a thread that died.
  if (holder.id === process.pid) return true;
  // After a restart of the host, another process may have the holder's number.
  const predatesRestart = lockAge > os.uptime() * 1000;
  return predatesRestart || !isRunning(holder.id);
}
