// Keeps two Ferrite processes from writing to one image at once. Node has no portable flock, so it is a file.
import fs from 'node:fs';
import os from 'node:os';
import { Os9Error } from '@core/os9/formats/errors';
import { errorCode } from './host-errors';
import { sleep, statOf } from './host-files';

const PATIENCE_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 10;
/** A holder names itself straight after making the file. */
const UNNAMED_MILLISECONDS = 1000;

export function takeLock(lockFile: string, name: string): void {
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; ; sleep(RETRY_MILLISECONDS)) {
    try {
      return fs.writeFileSync(lockFile, `${process.pid} ${os.hostname()}`, { flag: 'wx' });
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') {
        if (errorCode(error) === 'ENOSPC') releaseLock(lockFile);
        throw error;
      }
    }
    if (isAbandoned(lockFile)) releaseLock(lockFile);
    else if (Date.now() > deadline)
      throw new Os9Error(
        'DevBsy',
        `${name} is being changed by another Ferrite. If none is running, delete ${lockFile}`,
      );
  }
}

export function releaseLock(lockFile: string): void {
  fs.rmSync(lockFile, { force: true });
}

function isAbandoned(lockFile: string): boolean {
  const stats = statOf(lockFile);
  let holder: string;
  try {
    holder = fs.readFileSync(lockFile, 'utf8');
  } catch {
    return false;
  }
  const age = Date.now() - (stats?.mtimeMs ?? Date.now());
  const [id, host] = holder.split(' ');
  if (holder === '') return age > UNNAMED_MILLISECONDS;
  if (host !== os.hostname()) return false;
  // Only one thread of a process writes to images, so a lock of our own was left by a thread that died.
  const gone = Number(id) === process.pid || age > os.uptime() * 1000 || !isRunning(Number(id));
  // The holder may have finished meanwhile, and another taken its place.
  const now = statOf(lockFile);
  return gone && now?.ino === stats?.ino && now?.mtimeMs === stats?.mtimeMs;
}

function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
