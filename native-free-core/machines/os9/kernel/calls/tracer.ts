// Traces the re-made kernel's system calls, in the words of formats/os9/call-text.ts.
import { Flag } from '../../../../chips/m6809/cpu';
import { callText, resultText, type Caller } from '../../../../formats/os9/call-text';
import { CALL_LENGTH, Request, type RequestName } from '../../../../formats/os9/requests';
import type { Process } from '../process';

const callerOf = ({ cpu, memory }: Process): Caller => ({ cpu, memory: memory.bytes });

export class Tracer {
  /** A call may block, so the first half of its line is kept here until the call ends. */
  private readonly begun = new WeakMap<Process, { request: number; text: string }>();

  constructor(private readonly listener: (line: string) => void) {}

  begin(process: Process, name: RequestName): void {
    const place = process.memory.describe((process.cpu.pc - CALL_LENGTH) & 0xffff);
    const request = Request[name];
    this.begun.set(process, { request, text: callText(process.id, place, request, callerOf(process)) });
  }

  end(process: Process): void {
    const call = this.begun.get(process);
    if (!call) return;
    this.begun.delete(process);
    this.listener(call.text + resultText(call.request, callerOf(process), (process.cpu.cc & Flag.carry) !== 0));
  }
}
