// Traces the system calls on a booted machine, in the same words as those of the re-made kernel. The system makes ten
// calls of its own for each of a program's, so those are shown only from modules that are being debugged.
import { ADDRESS_SPACE, Flag, type Cpu } from '../../../chips/m6809/cpu';
import { callText, resultText, type Caller } from '../../../formats/os9/call-text';
import { describeAddress, type GuestModule } from './modules';
import { FINAL_REQUESTS, type CallListener, type SystemCall } from './system-call';

const callerOf = ({ memory }: SystemCall, cpu: Readonly<Cpu>): Caller => ({
  cpu,
  memory: memory.read(0, ADDRESS_SPACE),
});

export class Tracer implements CallListener {
  /** A call may block, so the first half of its line is kept here until the call returns. */
  private readonly begun = new WeakMap<SystemCall, string>();

  constructor(
    private readonly listener: (line: string) => void,
    private readonly isDebugged: (module: GuestModule) => boolean,
  ) {}

  onCall(call: SystemCall): void {
    const { request, process, address, registers } = call;
    const found = call.module();
    if (call.isFromSystem && !(found && this.isDebugged(found.module))) return;
    const place = describeAddress(found ? [found] : [], address);
    const text = callText(process?.id ?? 0, place, request, callerOf(call, registers));
    if (FINAL_REQUESTS.includes(request)) this.listener(text);
    else this.begun.set(call, text);
  }

  onReturn(call: SystemCall, registers: Readonly<Cpu>): void {
    const text = this.begun.get(call);
    if (text === undefined) return;
    this.listener(text + resultText(call.request, callerOf(call, registers), (registers.cc & Flag.carry) !== 0));
  }
}
