// A file is made under a hidden name and then renamed, so that it is never seen half written. A process that is killed
// leaves the hidden file behind, and the next one that saves a file in that folder removes it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isRunning } from './processes';

/** The process, a random part, and the host. Version 0.1 did not name the host. */
const TEMPORARY_NAME = /^\.ferrite-(\d+)-[a-z0-9]+(?:@(.*))?$/;
/** No save takes this long, on whatever host it runs. */
const ABANDONED_MILLISECONDS = 60 * 60 * 1000;

const sweptFolders = new Set<string>();

const hostLabel = (): string => os.hostname().replace(/[^\w.-]/g, '_');

/** A name in the folder that nothing else has. */
export function temporaryFileIn(folder: string): string {
  removeAbandonedFiles(folder);
  return path.join(folder, `.ferrite-${process.pid}-${Math.random().toString(36).slice(2)}@${hostLabel()}`);
}

/** A folder is looked through once by each process, so that saving many files in it stays linear. */
export function removeAbandonedFiles(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  try {
    for (const name of fs.readdirSync(folder)) {
      const file = path.join(folder, name);
      if (name.startsWith('.ferrite-') && isAbandoned(file)) fs.rmSync(file, { force: true });
    }
  } catch {
    // Tidying up must not stop the save, which reports its own failures.
  }
}

function isAbandoned(file: string): boolean {
  const match = TEMPORARY_NAME.exec(path.basename(file));
  const stats = match && fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || !match) return false;
  const [, id, host = hostLabel()] = match;
  if (host === hostLabel() && !isRunning(Number(id))) return true;
  return Date.now() - stats.ctimeMs > ABANDONED_MILLISECONDS;
}
