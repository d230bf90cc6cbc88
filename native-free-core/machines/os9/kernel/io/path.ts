// What the kernel's I/O requests need of an open file or device, which OS-9 calls a path. Files, terminals, pipes and
// the null device each implement this interface; devices.ts gives an overview.
import type { Blocked, Process } from '../process';

/** Duplicates and child processes share one Path, with its position and options. Its methods fail with Os9Errors. */
export interface Path {
  /** The name of the device, without its slash. */
  readonly device: string;
  /** The pathlist that was opened, for messages. */
  readonly name: string;
  /** The access that the path was opened for, as `Attribute` bits. */
  readonly mode: number;
  /** The 32 bytes that programs get and set with SS.Opt. The first is the device class, which decides the rest. */
  readonly options: Uint8Array;
  /** How many path numbers, in all processes, lead to this path. */
  holders: number;
  /** Reads up to `count` bytes. With `line` set, the read stops after a CR, and a terminal lets the user edit. */
  read(process: Process, count: number, line: boolean): Uint8Array | Blocked;
  /** Writes all the bytes. With `line` set, the caller has already cut them after the first CR. */
  write(process: Process, bytes: Uint8Array, line: boolean): void | Blocked;
  seek(position: number): void;
  /** Answers the I$GetStt call with that status code. Arguments and results are in the process's registers. */
  getStat(process: Process, code: number): void | Blocked;
  /** Carries out the I$SetStt call with that status code, whose arguments are in the process's registers. */
  setStat(process: Process, code: number): void | Blocked;
  /** Is called when the last holder lets go. */
  close(): void;
}
