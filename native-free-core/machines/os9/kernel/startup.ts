// What a machine's first process may be given besides its program. An interpreter needs these (../basic09/).
import type { Ending } from '../../../common/machine';
import type { RequestName } from '../../../formats/os9/requests';
import type { Call } from './calls/call';
import type { Kernel } from './kernel';
import type { Blocked, Process } from './process';

/** Stands between a process and the kernel, until the process chains to another program. */
export interface Supervisor {
  /** Is given each system call. It may answer the call itself, or pass it on by calling `call`. */
  serve(process: Process, kernel: Kernel, name: RequestName, call: Call): void | Blocked;
  /** Is told when the process's own routine is given a signal. */
  onSignal?(signal: number): void;
  /** If the supervisor has ended the process, this is how the machine ends. */
  readonly ending?: Ending;
}

export interface Startup {
  /** The data area gets at least this many pages of 256 bytes. */
  pages?: number;
  /** These files of modules are in memory from the start, and stay there. */
  modules?: readonly { name: string; bytes: Uint8Array }[];
  supervisor?: Supervisor;
}
