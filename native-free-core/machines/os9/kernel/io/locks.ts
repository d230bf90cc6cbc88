// The list of open files, and the record locks on them.
//
// OS-9 locks a range of a file's bytes for a process that reads it for update, extends the file, or asks with SS.Lock.
// Another process that reads or writes any of those bytes waits. A path holds at most one lock.
import type { FileId, Medium } from '../../../../common/medium';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Clock } from '../clock';
import { block, type Blocked, type Process } from '../process';
import type { ProcessTable } from '../process-table';

export interface Lock {
  /** The ID of the process that took the lock. */
  owner: number;
  start: number;
  /** The offset after the last locked byte; Infinity for a lock on the end of the file. */
  end: number;
  /** A lock on the whole file outlasts reads and writes. */
  isWhole?: boolean;
}

/** What locking needs to know about a FilePath. */
export interface OpenFile {
  readonly medium: Medium;
  readonly id: FileId;
  readonly name: string;
  readonly mode: number;
  lock: Lock | undefined;
  /** How many ticks to wait for a lock; 0 is for ever. */
  lockTimeout: number;
}

/** Every path that is open to a file, in any process. */
export class OpenFiles {
  all: OpenFile[] = [];

  constructor(
    private readonly processes: ProcessTable,
    private readonly clock: Clock,
  ) {}

  /** Returns the paths that are open to one file. */
  of(medium: Medium, id: FileId): OpenFile[] {
    return this.all.filter((file) => file.medium === medium && file.id === id);
  }

  remove(file: OpenFile): void {
    this.all = this.all.filter((other) => other !== file);
  }

  /**
   * Blocks the process while another holds a lock on any byte from `start` up to `end`. As on OS-9, the path first
   * gives up its own lock, unless that is on the whole file.
   */
  waitForRange(process: Process, file: OpenFile, start: number, end: number): void | Blocked {
    if (!file.lock?.isWhole) file.lock = undefined;
    const holder = this.holderOfRange(process, file, start, end);
    if (holder === undefined) return;
    if (this.waitsFor(holder, process.id))
      throw new Os9Error('DeadLk', `waiting for ${file.name} would be a deadlock with process ${holder}`);

    let deadline = process.wait?.deadline;
    if (file.lockTimeout !== 0) deadline ??= this.clock.after(file.lockTimeout - 1);
    if (deadline !== undefined && this.clock.milliseconds >= deadline)
      throw new Os9Error('Lock', `process ${holder} has that part of ${file.name} locked`);
    return block(process, 'lock', { holder, deadline });
  }

  /** Returns the ID of another living process whose lock overlaps the range, if there is one. */
  private holderOfRange(process: Process, file: OpenFile, start: number, end: number): number | undefined {
    for (const { medium, id, lock } of this.all) {
      if (!lock || id !== file.id || medium !== file.medium) continue;
      const overlaps = lock.start < end && start < lock.end;
      if (overlaps && lock.owner !== process.id && this.processes.find(lock.owner)) return lock.owner;
    }
    return undefined;
  }

  /** Whether process `waiter` is waiting for a lock of process `holder`, directly or through a chain of others. */
  private waitsFor(waiter: number, holder: number): boolean {
    const seen = new Set<number>();
    let id: number | undefined = waiter;
    while (id !== undefined && !seen.has(id)) {
      if (id === holder) return true;
      seen.add(id);
      id = this.processes.find(id)?.wait?.holder;
    }
    return false;
  }
}
