import type { FileId } from '../../../common/medium';
import type { Mount } from '../../../common/machine';
import { createCpu, type Cpu } from '../../../chips/m6809/cpu';
import { PATHS_PER_PROCESS } from '../../../formats/os9/requests';
import { AddressSpace } from './address-space';
import type { Path } from './io/path';
import type { LoadedModule } from './module-directory';

export const DEFAULT_PRIORITY = 128;
export const SUPER_USER = 0;

/** What a call returns when it cannot finish yet. It is then made again, with the same registers, until it can. */
export const BLOCKED = Symbol('blocked');
export type Blocked = typeof BLOCKED;

export interface DirectoryRef {
  mount: Mount;
  id: FileId;
}

export type WaitReason = 'child' | 'sleep' | 'input' | 'output' | 'pipe read' | 'pipe write' | 'lock';

/** What a blocked call remembers between tries. */
export interface Wait {
  reason: WaitReason;
  /** When it gives up, in the port's milliseconds. */
  deadline?: number;
  path?: Path;
  /** The process that holds the wanted lock. */
  holder?: number;
  received: number[];
  sent: number;
}

export interface Process {
  id: number;
  parent: number;
  user: number;
  priority: number;
  /** Grows while others run; the oldest goes next. */
  age: number;
  module: LoadedModule | undefined;
  cpu: Cpu;
  memory: AddressSpace;
  paths: (Path | undefined)[];
  dataDirectory: DirectoryRef | undefined;
  executionDirectory: DirectoryRef | undefined;
  /** Those whose table entries it has been given. */
  devicesShown: string[];
  intercept: { handler: number; data: number } | undefined;
  swiHandlers: Partial<Record<'swi' | 'swi2' | 'swi3', number>>;
  signal: number | undefined;
  /** What a built-in command has still to do. */
  script: unknown;
  /** The request that is being made. */
  call: number | undefined;
  wait: Wait | undefined;
  /** The last call that failed, to explain an exit with the same status. */
  lastError: { code: number; message: string } | undefined;
  /** Set once it has ended; it stays until its parent has waited for it. */
  status: number | undefined;
}

export function createProcess(id: number, parent?: Process): Process {
  return {
    id,
    parent: parent?.id ?? 0,
    user: parent?.user ?? SUPER_USER,
    priority: parent?.priority ?? DEFAULT_PRIORITY,
    age: parent?.priority ?? DEFAULT_PRIORITY,
    module: undefined,
    cpu: createCpu(),
    memory: new AddressSpace(),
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
