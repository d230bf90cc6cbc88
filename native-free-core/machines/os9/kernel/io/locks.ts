// RBF's record locks. A path holds at most one, and it binds only other processes.
import type { FileId, Medium } from '../../../../common/medium';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Clock } from '../clock';
import { block, type Blocked, type Process } from '../process';
import type { ProcessTable } from '../process-table';

export interface Lock {
  owner: number;
  start: number;
  /** Infinity for a lock on the end of the file. */
  end: number;
  /** A lock on the whole file outlasts reads and writes. */
  isWhole?: boolean;
}

export interface OpenFile {
  readonly medium: Medium;
  readonly id: FileId;
  readonly name: string;
  readonly mode: number;
  lock: Lock | undefined;
  /** How many ticks to wait for a lock; 0 is for ever. */
  lockTimeout: number;
}

export class OpenFiles {
  all: OpenFile[] = [];

  constructor(
    private readonly processes: ProcessTable,
    private readonly clock: Clock,
  ) {}

  of(medium: Medium, id: FileId): OpenFile[] {
    return this.all.filter((file) => file.medium === medium && file.id === id);
  }

  remove(file: OpenFile): void {
    this.all = this.all.filter((other) => other !== file);
  }

  /** Blocks while another process holds any of these bytes. The path's own lock goes first, as on OS-9. An `end` below 0 only gives that up. */
  await(process: Process, file: OpenFile, start: number, end: number): void | Blocked {
    if (end < 0 || !file.lock?.isWhole) file.lock = undefined;
    const holder = this.all.find(
      ({ medium, id, lock }) =>
        lock &&
        id === file.id &&
        medium === file.medium &&
        lock.start < end &&
        start < lock.end &&
        lock.owner !== process.id &&
        this.processes.find(lock.owner),
    )?.lock?.owner;
    if (holder === undefined) return;
    if (this.waitsFor(holder, process.id))
      throw new Os9Error('DeadLk', `waiting for ${file.name} would be a deadlock with process ${holder}`);
    const deadline =
      process.wait?.deadline ?? (file.lockTimeout === 0 ? undefined : this.clock.after(file.lockTimeout - 1));
    if (deadline !== undefined && this.clock.milliseconds >= deadline)
      throw new Os9Error('Lock', `process ${holder} has that part of ${file.name} locked`);
    return block(process, 'lock', { holder, deadline });
  }

  private waitsFor(first: number, wanted: number): boolean {
    const seen = new Set<number>();
    for (
      let id: number | undefined = first;
      id !== undefined && !seen.has(id);
      id = this.processes.find(id)?.wait?.holder
    ) {
      if (id === wanted) return true;
      seen.add(id);
    }
    return false;
  }
}
