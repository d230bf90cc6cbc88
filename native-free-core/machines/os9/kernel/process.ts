// A process: what OS-9 keeps in a process descriptor, and the way in which a system call makes a process wait.
import type { FileId } from '../../../common/medium';
import type { Mount } from '../../../common/machine';
import { createCpu, type Cpu } from '../../../chips/m6809/cpu';
import { PATHS_PER_PROCESS } from '../../../formats/os9/requests';
import type { AddressSpace } from './address-space';
import type { Path } from './io/path';
import type { LoadedModule } from './module-directory';
import type { Supervisor } from './startup';

export const DEFAULT_PRIORITY = 128;
export const SUPER_USER = 0;

/**
 * A system call returns this when it cannot finish yet. The call is then made again, with the same registers, until it
 * can.
 */
export const BLOCKED = Symbol('blocked');
export type Blocked = typeof BLOCKED;

export type SoftwareInterrupt = 'swi' | 'swi2' | 'swi3';

/** Names a directory on a mounted disk or folder. */
export interface DirectoryRef {
  mount: Mount;
  id: FileId;
}

export type WaitReason = 'child' | 'sleep' | 'input' | 'output' | 'pipe read' | 'pipe write' | 'lock';

/** What a blocked call remembers between tries. */
export interface Wait {
  reason: WaitReason;
  /** The time at which the wait ends by itself, in the milliseconds of the host's clock. */
  deadline?: number;
  /** The path that the call is waiting on. */
  path?: Path;
  /** Gives the process that holds the wanted lock. That may be another kernel's, which a snapshot must not reach. */
  holder?: () => Process;
  /** The bytes that a read has gathered so far. */
  received: number[];
  /** The number of bytes that a write has delivered so far. */
  sent: number;
}

export interface Process {
  id: number;
  /** The parent's id, or 0 if the process has none. */
  parent: number;
  user: number;
  priority: number;
  /** The age grows while other processes run, and the oldest process runs next. */
  age: number;
  /** The program that the process is running, which OS-9 calls its primary module. */
  module: LoadedModule | undefined;
  /** Each process has all the registers to itself, so on a 6309 it also keeps its own W, V and mode. */
  cpu: Cpu;
  memory: AddressSpace;
  /** PC and S as the program was given them. The debugger takes that S for the top of the stack. */
  start: { pc: number; pointer: number };
  /** The open paths, by path number. */
  paths: (Path | undefined)[];
  /** OS-9 has two current directories: one for data, and one for programs. */
  dataDirectory: DirectoryRef | undefined;
  executionDirectory: DirectoryRef | undefined;
  /** The names of the devices whose device table entries have been copied into the process's memory. */
  devicesShown: string[];
  /** The routine that F$Icpt named for signals, and the value that the routine gets in U. */
  intercept: { handler: number; data: number } | undefined;
  /** The routines that F$SSWI named. */
  swiHandlers: Partial<Record<SoftwareInterrupt, number>>;
  /** The signal that has been sent to the process and not yet delivered. */
  signal: number | undefined;
  /** If the program is one of Ferrite's built-in commands, this is the work that the command has still to do. */
  script: unknown;
  supervisor?: Supervisor;
  /** The code of the system call that is in progress. */
  call: number | undefined;
  wait: Wait | undefined;
  /** The last call that failed, to explain an exit with the same status. */
  lastError: { code: number; message: string } | undefined;
  /** The exit status, once the process has ended. */
  status: number | undefined;
}

/** Makes a process that has no program yet. A child inherits its parent's user, priority and directories. */
export function createProcess(id: number, memory: AddressSpace, parent?: Process): Process {
  return {
    id,
    parent: parent?.id ?? 0,
    user: parent?.user ?? SUPER_USER,
    priority: parent?.priority ?? DEFAULT_PRIORITY,
    age: parent?.priority ?? DEFAULT_PRIORITY,
    module: undefined,
    cpu: createCpu(),
    memory,
    start: { pc: 0, pointer: 0 },
    paths: new Array<undefined>(PATHS_PER_PROCESS).fill(undefined),
    dataDirectory: parent?.dataDirectory,
    executionDirectory: parent?.executionDirectory,
    devicesShown: [],
    intercept: undefined,
    swiHandlers: {},
    signal: undefined,
    script: undefined,
    call: undefined,
    wait: undefined,
    lastError: undefined,
    status: undefined,
  };
}

/** Notes why a process cannot go on, and keeps what earlier tries have gathered. */
export function block(process: Process, reason: WaitReason, details: Partial<Wait> = {}): Blocked {
  process.wait = { received: [], sent: 0, ...process.wait, reason, ...details };
  return BLOCKED;
}
