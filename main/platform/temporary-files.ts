// A file is made under a hidden name and then renamed, so that it is never seen half written. A process that is killed
// leaves the hidden file behind, and the next one that saves a file in that folder removes it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isRunning } from './processes';

const PREFIX = '.ferrite-';
/** The name has the process, a random part, and the host. Those that version 0.1 made have no host. */
const TEMPORARY_NAME = /^\.ferrite-(\d+)-[a-z0-9]+(?:@(.*))?$/;
/** No save takes this long, on whatever host it runs. */
const ABANDONED_MILLISECONDS = 60 * 60 * 1000;

const sweptFolders = new Set<string>();

/** Returns the host's name in a form that is safe within a file's name. */
const hostLabel = (): string => os.hostname().replace(/[^\w.-]/g, '_');

/** Returns a hidden name in the folder that nothing else has. */
export function temporaryFileIn(folder: string): string {
  removeAbandonedFiles(folder);
  const randomPart = Math.random().toString(36).slice(2);
  return path.join(folder, `${PREFIX}${process.pid}-${randomPart}@${hostLabel()}`);
}

/** A folder is looked through once by each process, so that saving many files in it stays linear. */
export function removeAbandonedFiles(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  try {
    for (const name of fs.readdirSync(folder)) {
      if (!name.startsWith(PREFIX)) continue;
      const file = path.join(folder, name);
      if (isAbandoned(file)) fs.rmSync(file, { force: true });
    }
  } catch {
    // Tidying up must not stop the save, which reports its own failures.
  }
}

/** A file is abandoned if its process has ended on this host, or if it is too old to belong to any save. */
function isAbandoned(file: string): boolean {
  const match = TEMPORARY_NAME.exec(path.basename(file));
  if (!match) return false;
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return false;
  const [, id, host = hostLabel()] = match;
  if (host === hostLabel() && !isRunning(Number(id))) return true;
  return Date.now() - stats.ctimeMs > ABANDONED_MILLISECONDS;
}
