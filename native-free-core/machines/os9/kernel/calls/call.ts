import type { RequestName } from '../../../../formats/os9/requests';
import type { Kernel } from '../kernel';
import type { Blocked, Process } from '../process';

/** A service request. It reads and writes the caller's registers, and fails by throwing an Os9Error. */
export type Call = (process: Process, kernel: Kernel) => void | Blocked;
export type Calls = Partial<Record<RequestName, Call>>;
