// Makes a system call for a process. A program asks for one with SWI2 followed by a byte that names the call. The call
// returns with carry clear if it succeeded, and otherwise with carry set and an error code in B.
import { Flag } from '../../../../chips/m6809/cpu';
import { ErrorCode, Os9Error } from '../../../../formats/os9/errors';
import { CALL_LENGTH, REQUEST_NAMES, requestName, Signal, type RequestName } from '../../../../formats/os9/requests';
import type { Kernel } from '../kernel';
import { BLOCKED, type Blocked, type Process } from '../process';
import type { Calls } from './call';
import { IO_CALLS } from './io-calls';
import { LEVEL_TWO_CALLS } from './level-two-calls';
import { MODULE_CALLS } from './module-calls';
import { PROCESS_CALLS } from './process-calls';
import { CarrySet, UTILITY_CALLS } from './utility-calls';

const CALLS: Calls = { ...IO_CALLS, ...LEVEL_TWO_CALLS, ...MODULE_CALLS, ...PROCESS_CALLS, ...UTILITY_CALLS };
const RESULT_FLAGS = Flag.carry | Flag.zero | Flag.negative | Flag.overflow;

/** Makes the call that a process has pending, or tries a blocked one again. Returns whether the call has finished. */
export function dispatch(process: Process, kernel: Kernel): boolean {
  const outcome = attempt(process, kernel);
  if (outcome === 'blocked') return false;
  // Programs test Z after a call as well as carry, since the original kernel left both as its last instruction did.
  const { cpu } = process;
  cpu.cc = (cpu.cc & ~RESULT_FLAGS) | (outcome === 'failed' ? Flag.carry : Flag.zero);
  kernel.tracer?.end(process);
  process.call = undefined;
  process.wait = undefined;
  return true;
}

function attempt(process: Process, kernel: Kernel): 'succeeded' | 'failed' | 'blocked' {
  const { cpu } = process;
  try {
    if (makeCall(process, kernel) !== BLOCKED) return 'succeeded';
  } catch (error) {
    if (error instanceof CarrySet) return 'failed';
    if (!(error instanceof Os9Error)) throw error;
    cpu.b = error.code;
    if (error.code !== ErrorCode.EOF) process.lastError = { code: error.code, message: error.message };
    return 'failed';
  }
  // A wake-up signal ends only a sleep. Any other also ends a wait for a device, and becomes the call's error.
  if (process.signal === Signal.Wake) process.signal = undefined;
  if (process.signal === undefined) return 'blocked';
  cpu.b = process.signal;
  return 'failed';
}

function makeCall(process: Process, kernel: Kernel): void | Blocked {
  if (process.call === kernel.builtIns.request) return kernel.builtIns.step(process, kernel);
  const name = REQUEST_NAMES.get(process.call ?? 0);
  const isFirstTry = !process.wait;
  if (name && isFirstTry) kernel.tracer?.begin(process, name);
  const call = name && CALLS[name];
  if (!name || !call) throw unknownRequest(process, kernel, name);
  return process.supervisor ? process.supervisor.serve(process, kernel, name, call) : call(process, kernel);
}

function unknownRequest(process: Process, kernel: Kernel, name: RequestName | undefined): Os9Error {
  const place = process.memory.describe((process.cpu.pc - CALL_LENGTH) & 0xffff);
  const message = `${name ? 'unsupported' : 'unknown'} system call ${requestName(process.call ?? 0)} at ${place}`;
  // Programs probe for the optional requests; any other code is a fault worth telling at once.
  if (!name && process.lastError?.message !== message) kernel.report(message);
  return new Os9Error('UnkSvc', message);
}
