// Lets the history of a run outlive the run's hold on its disks and folders.
//
// While a program is debugged its changes are held in memory, so that going back can undo them. When it ends they are
// stored, and the disks are free for anybody to change. A replay can then no longer use the real ones. So every answer
// that a medium gives during the run is recorded, and afterwards the machine gets the recorded answers, and nothing
// that it does reaches a disk again.
//
// An answer depends only on the question and on the changes that came before it. The changes are therefore counted, and
// an answer is filed under that count, the medium's *version*, together with the question.
import type { Mount } from '../common/machine';
import type { DirectoryEntry, FileId, FileStatus, Medium, Origin } from '../common/medium';
import type { SectorDiskOptions } from '../common/sector-disk';
import type { Snapshot } from '../common/snapshots';
import { UserError } from '../common/user-error';

export const MAX_RECORDED_BYTES = 64 * 1024 * 1024;
/** The estimated size of an answer with its question, apart from any bytes that were read. */
const ANSWER_BYTES = 200;

/** A program has been sent down another path after its end, and has tried to change a disk there. */
export class AlreadyStoredError extends UserError {
  constructor() {
    super('This would change a disk, and the run gave up its disks when it ended. Restart the program to let it write');
  }
}

type Outcome = { value: unknown } | { error: UserError };

function outcomeOf(call: () => unknown): Outcome {
  try {
    const value = call();
    // A medium may return a view of its own memory.
    return { value: value instanceof Uint8Array ? new Uint8Array(value) : value };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { error };
  }
}

function resultOf<Result>(outcome: Outcome): Result {
  if ('error' in outcome) throw outcome.error;
  return (outcome.value instanceof Uint8Array ? outcome.value.slice() : outcome.value) as Result;
}

function sizeOf(outcome: Outcome): number {
  return ANSWER_BYTES + ('value' in outcome && outcome.value instanceof Uint8Array ? outcome.value.length : 0);
}

/** The answers of all of a run's media. When there are too many, those that were last given longest ago are dropped. */
class Answers {
  /** A replay that starts at this position or later finds every answer that it needs. */
  completeFrom = 0;
  private bytes = 0;
  /** A Map keeps its entries in the order in which they were set, so the oldest is the first. */
  private readonly entries = new Map<string, { outcome: Outcome; position: number }>();

  constructor(
    private readonly position: () => number,
    private readonly maxBytes: number,
  ) {}

  get(question: string): Outcome | undefined {
    return this.entries.get(question)?.outcome;
  }

  set(question: string, outcome: Outcome): void {
    const position = Math.max(this.position(), this.entries.get(question)?.position ?? 0);
    this.delete(question);
    this.entries.set(question, { outcome, position });
    this.bytes += sizeOf(outcome);
    if (this.bytes > this.maxBytes) this.dropOldest();
  }

  /** A quarter goes at once, since finding the first entry of a Map is slow after many have been deleted. */
  private dropOldest(): void {
    for (const [question, { position }] of this.entries) {
      if (this.bytes <= 0.75 * this.maxBytes) return;
      this.completeFrom = Math.max(this.completeFrom, position + 1);
      this.delete(question);
    }
  }

  private delete(question: string): void {
    const entry = this.entries.get(question);
    if (entry) this.bytes -= sizeOf(entry.outcome);
    this.entries.delete(question);
  }
}

class RecordedMedium implements Medium {
  /** Whether the run has changed anything, up to the moment that the machine is at. */
  isChanged = false;
  /** Sectors need no recording, since the disk that gives them keeps its own past. */
  readonly openSectors: Medium['openSectors'];
  private version = 0;
  /** Once the real medium has been let go, this is the last version that has recorded answers. */
  private lastVersion: number | undefined;
  /** Processes that are still alive when the run ends have not finished writing these files. */
  private readonly written = new Set<FileId>();
  /** The real medium as it was before the run. */
  private pristine: Snapshot | undefined;

  constructor(
    private readonly real: Medium,
    private readonly name: string,
    private readonly answers: Answers,
    private readonly discardsChanges: boolean,
  ) {
    const openSectors = real.openSectors?.bind(real);
    if (!openSectors) return;
    this.openSectors = (options: SectorDiskOptions) =>
      openSectors(discardsChanges ? { ...options, isOverlay: true } : options);
  }

  get origin(): Origin | undefined {
    return this.real.origin;
  }

  /** Stores the changes, and lets go of the real medium. Only the first call does anything. */
  store(): void {
    if (!this.isLive) return;
    try {
      for (const id of this.written) this.real.finishWriting(id);
    } finally {
      this.release();
      this.lastVersion = this.version;
      this.real.flush();
    }
  }

  /** The recorded changes after this moment belong to a future that will not happen. */
  forgetFuture(): void {
    if (!this.isLive) this.lastVersion = this.version;
  }

  hold(now: () => Date): void {
    this.real.hold(now);
    if (this.discardsChanges) this.pristine = this.real.snapshot();
  }

  release(): void {
    if (!this.isLive) return;
    this.pristine?.restore();
    this.real.release();
  }

  flush(): void {
    if (this.isLive) this.real.flush();
  }

  refresh(): void {
    if (this.isLive) this.real.refresh();
  }

  snapshot(earlier?: Snapshot & { held?: Snapshot }): Snapshot & { held?: Snapshot } {
    const { version, isChanged } = this;
    const held = this.isLive ? this.real.snapshot(earlier?.held) : undefined;
    const restore = (): void => {
      this.version = version;
      this.isChanged = isChanged;
      if (this.isLive) held?.restore();
    };
    return { held, blocks: held?.blocks ?? [], restore };
  }

  // The members from here to `read` only ask.

  get root(): FileId {
    return this.ask('root', () => this.real.root);
  }

  get options(): Uint8Array {
    return this.ask('options', () => this.real.options);
  }

  requireWritable(): void {
    this.ask('writable', () => this.real.requireWritable());
  }

  lookUp(directory: FileId, name: string): DirectoryEntry | undefined {
    return this.ask(`lookUp ${directory} ${name}`, () => this.real.lookUp(directory, name));
  }

  status(id: FileId): FileStatus {
    return this.ask(`status ${id}`, () => {
      const { attributes, owner, size } = this.real.status(id);
      return { attributes, owner, size };
    });
  }

  descriptorBytes(id: FileId): Uint8Array {
    return this.ask(`descriptor ${id}`, () => this.real.descriptorBytes(id));
  }

  read(id: FileId, position: number, length: number): Uint8Array {
    return this.ask(`read ${id} ${position} ${length}`, () => this.real.read(id, position, length));
  }

  // The members from here to `finishWriting` make changes.

  setDescriptorBytes(id: FileId, bytes: Uint8Array): void {
    this.change(() => this.real.setDescriptorBytes(id, bytes));
  }

  write(id: FileId, position: number, bytes: Uint8Array): void {
    this.written.add(id);
    this.change(() => this.real.write(id, position, bytes));
  }

  resize(id: FileId, size: number): void {
    this.written.add(id);
    this.change(() => this.real.resize(id, size));
  }

  create(directory: FileId, name: string, attributes: number, owner: number): DirectoryEntry {
    const entry = this.change(() => this.real.create(directory, name, attributes, owner));
    this.written.add(entry.id);
    return entry;
  }

  remove(directory: FileId, name: string): void {
    this.change(() => this.real.remove(directory, name));
  }

  control(code: number, value: number): void {
    this.advance(() => this.real.control(code, value));
  }

  /** A file can always be closed, even where nothing more can be written. */
  finishWriting(id: FileId): void {
    if (this.version !== this.lastVersion) this.advance(() => this.real.finishWriting(id));
  }

  private get isLive(): boolean {
    return this.lastVersion === undefined;
  }

  /** A question that was never asked during the run goes to the real medium, since reading does no harm. */
  private ask<Result>(question: string, call: () => Result): Result {
    const key = this.keyOf(question);
    const recorded = this.isLive ? undefined : this.answers.get(key);
    const outcome = recorded ?? outcomeOf(call);
    if (!recorded) this.answers.set(key, outcome);
    return resultOf(outcome);
  }

  private change<Result>(call: () => Result): Result {
    const result = this.advance(call);
    this.isChanged = true;
    return result;
  }

  /** Goes on to the next version. After the end only the recorded outcome is given, and the call is never made. */
  private advance<Result>(call: () => Result): Result {
    const key = this.keyOf('change');
    if (this.isLive) this.answers.set(key, outcomeOf(call));
    const outcome = this.version === this.lastVersion ? undefined : this.answers.get(key);
    if (!outcome) throw new AlreadyStoredError();
    this.version++;
    return resultOf(outcome);
  }

  private keyOf(question: string): string {
    return `${this.name} ${this.version} ${question}`;
  }
}

export interface RecordingOptions {
  /** Reads the number of instructions that have been run. */
  position(): number;
  /** The changes are thrown away where they would be stored. */
  discardsChanges?: boolean;
  maxBytes?: number;
}

/** The mounts of one run. The machine is given `mounts` in place of the real ones. */
export class RecordedMedia {
  readonly mounts: Mount[];
  /** Whether `store` has written anything. */
  hasStoredChanges = false;
  private readonly answers: Answers;
  /** A medium that is mounted under two names is recorded once. */
  private readonly media = new Map<Medium, RecordedMedium>();
  private isStored = false;

  constructor(
    mounts: readonly Mount[],
    private readonly options: RecordingOptions,
  ) {
    const { discardsChanges = false, maxBytes = MAX_RECORDED_BYTES } = options;
    this.answers = new Answers(() => options.position(), maxBytes);
    this.mounts = mounts.map((mount) => {
      const medium =
        this.media.get(mount.medium) ?? new RecordedMedium(mount.medium, mount.name, this.answers, discardsChanges);
      this.media.set(mount.medium, medium);
      return { ...mount, medium };
    });
  }

  /** Whether the real media are still held. */
  get isHolding(): boolean {
    return !this.isStored;
  }

  /** Once the changes have been stored, a replay must start at this position or later. */
  get completeFrom(): number {
    return this.answers.completeFrom;
  }

  /** Stores the run's changes, once, and returns what went wrong. A disk that fails does not hold up the others. */
  store(): string[] {
    if (this.isStored) return [];
    this.isStored = true;
    const problems: string[] = [];
    for (const medium of this.media.values()) {
      const outcome = outcomeOf(() => medium.store());
      if ('error' in outcome) problems.push(outcome.error.message);
      else if (medium.isChanged && !this.options.discardsChanges) this.hasStoredChanges = true;
    }
    return problems;
  }

  forgetFuture(): void {
    for (const medium of this.media.values()) medium.forgetFuture();
  }
}
