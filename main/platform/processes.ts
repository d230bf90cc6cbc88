// Several Ferrites may share a folder, even from different hosts. Locks, drafts and temporary files name the process
// that made them, so that another can tell whether they are still in use.
import os from 'node:os';
import { errorCode } from './host-errors';

export interface ProcessName {
  id: number;
  host: string;
}

export function thisProcess(): ProcessName {
  return { id: process.pid, host: os.hostname() };
}

/** Returns the form in which a file names a process, such as "4242 some-host". */
export function formatProcessName({ id, host }: ProcessName): string {
  return `${id} ${host}`;
}

export function parseProcessName(text: string): ProcessName | undefined {
  const match = /^([1-9]\d*) (.*)$/.exec(text.trim());
  return match ? { id: Number(match[1]), host: match[2] } : undefined;
}

export function isOnThisHost({ host }: ProcessName): boolean {
  return host === os.hostname();
}

/** Signal 0 only asks whether a process exists. One that belongs to another user refuses it, and so exists too. */
export function isRunning(id: number): boolean {
  try {
    process.kill(id, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
