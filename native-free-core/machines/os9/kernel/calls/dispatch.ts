import { Flag } from '../../../../chips/m6809/cpu';
import { ErrorCode, Os9Error } from '../../../../formats/os9/errors';
import { CALL_LENGTH, REQUEST_NAMES, requestName, Signal, type RequestName } from '../../../../formats/os9/requests';
import type { Kernel } from '../kernel';
import { BLOCKED, type Process } from '../process';
import type { Calls } from './call';
import { IO_CALLS } from './io-calls';
import { LEVEL_TWO_CALLS } from './level-two-calls';
import { MODULE_CALLS } from './module-calls';
import { PROCESS_CALLS } from './process-calls';
import { CarrySet, UTILITY_CALLS } from './utility-calls';

const CALLS: Calls = { ...IO_CALLS, ...LEVEL_TWO_CALLS, ...MODULE_CALLS, ...PROCESS_CALLS, ...UTILITY_CALLS };

/** Makes, or tries again, the request that a process has pending. Returns whether it has finished. */
export function dispatch(process: Process, kernel: Kernel): boolean {
  const { cpu } = process;
  let failed = false;
  try {
    const name = REQUEST_NAMES.get(process.call ?? 0);
    const call = process.call === kernel.builtIns.request ? kernel.builtIns.step : name && CALLS[name];
    if (name && !process.wait) kernel.tracer?.begin(process, name);
    if (!call) throw unknownRequest(process, kernel, name);
    if (call(process, kernel) === BLOCKED) {
      if (!isInterrupted(process)) return false;
      failed = true;
      cpu.b = process.signal ?? 0;
    }
  } catch (error) {
    failed = true;
    if (error instanceof Os9Error) {
      cpu.b = error.code;
      if (error.code !== ErrorCode.EOF) process.lastError = { code: error.code, message: error.message };
    } else if (!(error instanceof CarrySet)) throw error;
  }
  // Programs test Z after a call as well as carry, since the original left both as its last instruction did.
  cpu.cc = (cpu.cc & ~(Flag.carry | Flag.zero | Flag.negative | Flag.overflow)) | (failed ? Flag.carry : Flag.zero);
  kernel.tracer?.end(process);
  process.call = process.wait = undefined;
  return true;
}

/** A wake-up signal ends only a sleep; any other also ends a wait for a device. */
function isInterrupted(process: Process): boolean {
  if (process.signal === Signal.Wake) process.signal = undefined;
  return process.signal !== undefined;
}

function unknownRequest(process: Process, kernel: Kernel, name: RequestName | undefined): Os9Error {
  const place = process.memory.describe((process.cpu.pc - CALL_LENGTH) & 0xffff);
  const message = `${name ? 'unsupported' : 'unknown'} system call ${requestName(process.call ?? 0)} at ${place}`;
  // Programs probe for the optional requests; any other code is a fault worth telling at once.
  if (!name && process.lastError?.message !== message) kernel.report(message);
  return new Os9Error('UnkSvc', message);
}
