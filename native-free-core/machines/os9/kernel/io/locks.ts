// The list of open files, and the record locks on them.
//
// OS-9 locks a range of a file's bytes for a process that reads it for update, extends the file, or asks with SS.Lock.
// Another process that reads or writes any of those bytes waits. A path holds at most one lock.
//
// Each kernel has its own list. Kernels that share a medium look into one another's (common/file-sharing.ts), so that
// open files and locks count between sessions as they do between processes.
import { usersOf, usesOf, type FileUse, type MediumUser } from '../../../../common/file-sharing';
import type { FileId, Medium } from '../../../../common/medium';
import { Os9Error } from '../../../../formats/os9/errors';
import type { Clock } from '../clock';
import { block, type Blocked, type Process } from '../process';
import type { ProcessTable } from '../process-table';
import { SeenEntries } from './seen-entries';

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
export class OpenFiles implements MediumUser {
  all: OpenFile[] = [];
  readonly seenEntries = new SeenEntries();

  constructor(
    private readonly processes: ProcessTable,
    private readonly clock: Clock,
  ) {}

  /** Lets the others who use a medium see this kernel's files. */
  join(medium: Medium): void {
    usersOf(medium).add(this);
  }

  leave(medium: Medium): void {
    usersOf(medium).delete(this);
  }

  uses(): FileUse[] {
    const directories = this.processes.alive
      .flatMap((process) => [process.dataDirectory, process.executionDirectory])
      .filter((directory) => directory !== undefined);
    return [
      ...this.all.map(({ medium, id }): FileUse => ({ medium, id, kind: 'open' })),
      ...directories.map(({ mount, id }): FileUse => ({ medium: mount.medium, id, kind: 'current' })),
    ];
  }

  /** Returns the paths that are open to one file, in any kernel. */
  of(medium: Medium, id: FileId): OpenFile[] {
    return this.listsOn(medium).flatMap(({ all }) => all.filter((file) => file.medium === medium && file.id === id));
  }

  /** Throws if another session has the file open, or has it as a current directory. */
  requireUnusedElsewhere(medium: Medium, id: FileId): void {
    const use = usesOf(medium, this).find((other) => other.id === id);
    if (use?.kind === 'open') throw new Os9Error('Share', 'it is open in another session');
    if (use) throw new Os9Error('Share', "it is another session's current directory");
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
    const isOwn = this.processes.find(holder.id) === holder;
    const holderName = isOwn ? `process ${holder.id}` : `process ${holder.id} of another session`;
    if (waitsFor(holder, process))
      throw new Os9Error('DeadLk', `waiting for ${file.name} would be a deadlock with ${holderName}`);

    let deadline = process.wait?.deadline;
    if (file.lockTimeout !== 0) deadline ??= this.clock.after(file.lockTimeout - 1);
    if (deadline !== undefined && this.clock.milliseconds >= deadline)
      throw new Os9Error('Lock', `${holderName} has that part of ${file.name} locked`);
    return block(process, 'lock', { holder: () => holder, deadline });
  }

  /** Returns this kernel's list, and those of the others that use the medium. */
  private listsOn(medium: Medium): OpenFiles[] {
    const lists: OpenFiles[] = [this];
    for (const user of usersOf(medium)) if (user !== this && user instanceof OpenFiles) lists.push(user);
    return lists;
  }

  /** Returns another living process whose lock overlaps the range, if there is one. */
  private holderOfRange(process: Process, file: OpenFile, start: number, end: number): Process | undefined {
    for (const { all, processes } of this.listsOn(file.medium)) {
      for (const { medium, id, lock } of all) {
        if (!lock || id !== file.id || medium !== file.medium) continue;
        const overlaps = lock.start < end && start < lock.end;
        const owner = overlaps ? processes.find(lock.owner) : undefined;
        if (owner && owner !== process) return owner;
      }
    }
    return undefined;
  }
}

/** Whether `waiter` is waiting for a lock of `holder`, directly or through a chain of others. */
function waitsFor(waiter: Process, holder: Process): boolean {
  const seen = new Set<Process>();
  let process: Process | undefined = waiter;
  while (process && process.status === undefined && !seen.has(process)) {
    if (process === holder) return true;
    seen.add(process);
    process = process.wait?.holder?.();
  }
  return false;
}
