import type { Blocked, Process } from '../process';

/** An open path. Duplicates and children share one, with its position and options. Failures are Os9Errors. */
export interface Path {
  /** Without the slash. */
  readonly device: string;
  /** What was opened, for people to read. */
  readonly name: string;
  readonly mode: number;
  readonly options: Uint8Array;
  /** How many path numbers lead to it. */
  holders: number;
  /** `line` stops after a CR, and lets a terminal edit. */
  read(process: Process, count: number, line: boolean): Uint8Array | Blocked;
  /** For a line, the caller has already cut the bytes after the first CR. */
  write(process: Process, bytes: Uint8Array, line: boolean): void | Blocked;
  seek(position: number): void;
  /** These take and return values in the process's registers. */
  getStat(process: Process, code: number): void | Blocked;
  setStat(process: Process, code: number): void | Blocked;
  /** Called when the last holder lets go. */
  close(): void;
}
