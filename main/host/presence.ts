// Lets the workbenches that share a data folder tell which of them are running. Each keeps a file there, which names
// its process and which it touches regularly.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { onHost } from '../platform/host-errors';
import { statOf } from '../platform/host-files';
import { formatProcessName, isOnThisHost, isRunning, parseProcessName, thisProcess } from '../platform/processes';

const HEARTBEAT_MILLISECONDS = 10_000;
/** The silence after which a workbench on another host, or one whose process number is in use again, has gone. */
const SILENCE_MILLISECONDS = 60_000;

/** A restarted container gives its process the number that the last one had, so that number proves nothing. */
const idsInThisProcess = new Set<string>();

export class Presence {
  /** The id is twelve hexadecimal digits, and is different for each run. */
  readonly id = randomBytes(6).toString('hex');
  private readonly folder: string;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(dataFolder: string) {
    this.folder = path.join(dataFolder, 'running');
  }

  /** This must be called before anything is stored under this id. */
  announce(): void {
    if (this.heartbeat) return;
    onHost(this.folder, () => this.touch());
    idsInThisProcess.add(this.id);
    this.heartbeat = setInterval(() => {
      try {
        this.touch();
      } catch {
        // The next draft to be kept meets the same failure, and reports it.
      }
    }, HEARTBEAT_MILLISECONDS).unref();
  }

  withdraw(): void {
    if (!this.heartbeat) return;
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
    idsInThisProcess.delete(this.id);
    this.forget(this.id);
  }

  isPresent(id: string): boolean {
    const file = path.join(this.folder, id);
    const stats = statOf(file);
    if (!stats || Date.now() - stats.mtimeMs > SILENCE_MILLISECONDS) return false;
    const name = parseProcessName(onHost(file, () => fs.readFileSync(file, 'utf8')));
    if (!name || !isOnThisHost(name)) return true;
    return name.id === process.pid ? idsInThisProcess.has(id) : isRunning(name.id);
  }

  /** Removes the file of a workbench that has gone. */
  forget(id: string): void {
    fs.rmSync(path.join(this.folder, id), { force: true });
  }

  private touch(): void {
    fs.mkdirSync(this.folder, { recursive: true });
    fs.writeFileSync(path.join(this.folder, this.id), formatProcessName(thisProcess()));
  }
}
