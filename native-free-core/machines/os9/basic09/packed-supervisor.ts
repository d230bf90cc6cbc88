// Watches RunB run a packed procedure. RunB tells of an error by its number alone, and does not always fail after it,
// so the machine's ending is made here: a failing status, with the error's meaning.
import type { Ending } from '../../../common/machine';
import type { RequestName } from '../../../formats/os9/requests';
import { describeError } from '../../../toolchains/basic09/errors';
import type { Call } from '../kernel/calls/call';
import type { Kernel } from '../kernel/kernel';
import { BLOCKED, type Blocked, type Process } from '../kernel/process';
import type { Supervisor } from '../kernel/startup';
import { causeOf, HeldScreenCode, isInterpreterCall, isKeyboardSignal, isTidying } from './interpreter-calls';

export class PackedSupervisor implements Supervisor {
  ending: Ending | undefined;
  private readonly screenRequest = new HeldScreenCode();

  constructor(private readonly programName: string) {}

  serve(process: Process, kernel: Kernel, name: RequestName, call: Call): void | Blocked {
    const { cpu } = process;
    const tellsOfError = name === 'F$PErr' || (name === 'F$Exit' && cpu.b !== 0);
    if (tellsOfError && isInterpreterCall(process)) return this.fail(process, kernel, cpu.b);
    if (!isTidying(name) && this.screenRequest.release(process) === BLOCKED) return BLOCKED;
    if (!this.screenRequest.takes(process, name)) return call(process, kernel);
  }

  private fail(process: Process, { processes }: Kernel, status: number): void {
    const parts = [this.programName, describeError(status), causeOf(process, status)];
    const message = isKeyboardSignal(status) ? undefined : parts.filter((part) => part !== undefined).join(': ');
    this.ending = { reason: 'exit', status, message };
    processes.exit(process, status);
  }
}
