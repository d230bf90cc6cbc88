// The shape of a system call, which OS-9's manuals term a service request. The other files here each hold a group of
// them.
import type { RequestName } from '../../../../formats/os9/requests';
import type { Kernel } from '../kernel';
import type { Blocked, Process } from '../process';

/**
 * A call takes its inputs from the caller's registers and leaves its results there. It fails by throwing an Os9Error.
 */
export type Call = (process: Process, kernel: Kernel) => void | Blocked;
export type Calls = Partial<Record<RequestName, Call>>;
