// What a listener is told of the system calls on a booted machine. A call is SWI2 followed by a byte that names the
// request. It returns with carry clear if it succeeded, and otherwise with carry set and an error code in B.
import type { Cpu } from '../../../chips/m6809/cpu';
import { Request } from '../../../formats/os9/requests';
import type { AddressMap } from './address-map';
import type { MappedModule } from './modules';
import type { GuestProcess } from './tables';

/** These calls end the program that makes them. */
export const FINAL_REQUESTS: readonly number[] = [Request.F$Exit, Request.F$Chain];

export interface SystemCall {
  /** The request's code, as in `Request`. */
  request: number;
  /** The process that makes the call, or for which the system makes it. */
  process: GuestProcess | undefined;
  /** The kernel, its file managers and its drivers make most calls themselves. */
  isFromSystem: boolean;
  /** The address of the SWI2. */
  address: number;
  /** The caller's registers at the call, with PC past the request's code. */
  registers: Cpu;
  /** What the caller sees, and so what its registers point into. */
  memory: AddressMap;
  /** Finds the module that the call is made from. It is good only until the machine runs on. */
  module(): MappedModule | undefined;
}

/** A listener is no part of the machine's state, and hears a call again whenever the debugger replays it. */
export interface CallListener {
  /** The call has been made, and the kernel has not begun on it. */
  onCall?(call: SystemCall): void;
  /** The caller is about to go on, with `registers`. Having this method makes the machine a little slower. */
  onReturn?(call: SystemCall, registers: Readonly<Cpu>): void;
}
